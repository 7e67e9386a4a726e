import { applyEdits, type Edit, setTo } from "../choice/edit.js";
import type { List } from "../choice/lists.js";
import type { Random } from "../choice/random.js";
import type { Recording } from "../choice/recording.js";
import { gaps, layoutOf } from "./layout.js";

// Edits that treat the numbers and characters of a recording as one text. An index counts those alone.

/** The code points of a string or the bytes of a buffer. A string that is not ASCII may be in bytes as UTF-8 too. */
export function spellingsOf(value: unknown): number[][] {
  if (ArrayBuffer.isView(value) && value instanceof Uint8Array) return value.length > 256 ? [] : [Array.from(value)];
  if (typeof value !== "string" || value.length > 256) return [];
  const codes = Array.from(value, (char) => char.codePointAt(0) as number);
  return codes.every((code) => code < 0x80) ? [codes] : [codes, Array.from(new TextEncoder().encode(value))];
}

/** The indices at which `codes` stand in a row. With `anyCase`, a letter matches its capital. */
export function find(recording: Recording, codes: readonly number[], anyCase = false): number[] {
  const { numbers } = layoutOf(recording);
  const found: number[] = [];
  for (let index = 0; index + codes.length <= numbers.length; index++) {
    let same = 0;
    for (; same < codes.length; same++) {
      const { value } = numbers[index + same];
      if (value !== codes[same] && !(anyCase && lower(value) === lower(codes[same]))) break;
    }
    if (same === codes.length) found.push(index);
  }
  return found;
}

function lower(code: number): number {
  return code >= 0x41 && code <= 0x5a ? code + 0x20 : code;
}

/** Puts `codes` in place of `count` numbers, of which there is at least one. Their list grows or shrinks to suit. */
export function rewrite(recording: Recording, index: number, count: number, codes: readonly number[]): Edit[] {
  const { numbers, holders } = layoutOf(recording);
  const shared = Math.min(count, codes.length);
  const written = numbers.slice(index, index + shared).map((choice, i) => setTo(choice, codes[i]));
  const list = holders[index + count - 1];
  if (!list || count === codes.length) return written;
  const elementOf = (at: number): number => list.elements.findLastIndex(([first]) => first.start <= numbers[at].start);
  const end = elementOf(index + count - 1) + 1;
  const start = codes.length > count ? end : Math.max(0, elementOf(index + shared));
  return [...written, ...write(list, start, end - start, codes.slice(shared))];
}

/** Puts `codes` in place of up to `count` elements of a list, from the one at `position`. */
export function write(list: List, position: number, count: number, codes: readonly number[]): Edit[] {
  return list.splice(
    position,
    count,
    codes.map((code) => [code]),
  );
}

/** With a few more elements at the end of some texts. A corpus keeps the shortest cases, which have no room to spare. */
export function padded(recording: Recording, random: Random): Recording {
  const texts = layoutOf(recording).texts.slice(-8);
  const edits = texts.flatMap((list) => list.splice(list.elements.length, 0, gaps(random.pick([2, 8, 24]))));
  return edits.length > 0 ? applyEdits(edits) : recording;
}

/** The lowest `width` bytes of an integer, least first. */
export function bytesOf(value: number | bigint, width: number): number[] {
  const whole = BigInt(value);
  return Array.from({ length: width }, (_, i) => Number((whole >> BigInt(8 * i)) & 0xffn));
}
