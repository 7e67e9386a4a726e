import type { Random } from "../choice/random.js";
import { AN_ITEM, countOf, type List, Tape } from "./tape.js";

// Edits that treat the numbers and characters of a tape as one text. An index counts those, and is no place on the tape.

const encoder = new TextEncoder();

/** The code points of a string or the bytes of a buffer. A string that is not ASCII may be in bytes as UTF-8 too. */
export function spellingsOf(value: unknown): number[][] {
  if (ArrayBuffer.isView(value) && value instanceof Uint8Array) return value.length > 256 ? [] : [Array.from(value)];
  if (typeof value !== "string" || value.length > 256) return [];
  const codes = Array.from(value, (char) => char.codePointAt(0) as number);
  return codes.every((code) => code < 0x80) ? [codes] : [codes, Array.from(encoder.encode(value))];
}

/** The indices at which `codes` stand in a row. With `anyCase`, a letter matches its capital. */
export function find(tape: Tape, codes: readonly number[], anyCase = false): number[] {
  const { numbers } = tape.layout;
  const found: number[] = [];
  for (let index = 0; index + codes.length <= numbers.length; index++) {
    let same = 0;
    for (; same < codes.length; same++) {
      const value = tape.values[numbers[index + same]];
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
export function rewrite(tape: Tape, index: number, count: number, codes: readonly number[]): Tape {
  const { numbers, homes } = tape.layout;
  const shared = Math.min(count, codes.length);
  const written = tape.withAll(numbers.slice(index, index + shared), (_, i) => codes[i]);
  const list = homes[index + count - 1];
  if (!list || count === codes.length) return written;
  const end = list.edges.find((edge) => edge > numbers[index + count - 1]) as number;
  if (codes.length > count) return written.replace(end, end, [Tape.text(codes.slice(shared))]);
  return written.replace(list.edges.findLast((edge) => edge < numbers[index + shared]) ?? list.edges[0], end, []);
}

/** Puts `codes` in place of up to `count` elements of a list, from the one at `position`. */
export function write(tape: Tape, list: List, position: number, count: number, codes: readonly number[]): Tape {
  return tape.replace(list.edges[position], list.edges[Math.min(position + count, countOf(list))], [Tape.text(codes)]);
}

/** The lists that could hold text: those of one number to an element, and the empty ones. */
export function textsOf(tape: Tape): List[] {
  return tape.layout.lists.filter((list) => list.numbers === countOf(list));
}

/** With a few more elements at the end of some texts. A corpus keeps the shortest cases, which have no room to spare. */
export function padded(tape: Tape, random: Random): Tape {
  let longer = tape;
  // From the back, so that the places of the others hold.
  const ends = textsOf(tape).map((list) => list.edges[countOf(list)]);
  for (const end of ends.sort((a, b) => b - a).slice(0, 8)) {
    longer = longer.replace(end, end, new Array(random.pick([2, 8, 24])).fill(AN_ITEM));
  }
  return longer;
}

/** The lowest `width` bytes of an integer, least first. */
export function bytesOf(value: number | bigint, width: number): number[] {
  const whole = BigInt(value);
  return Array.from({ length: width }, (_, i) => Number((whole >> BigInt(8 * i)) & 0xffn));
}
