import { type Edit, refill, setTo } from "../choice/edit.js";
import { listsOf } from "../choice/lists.js";
import type { Random } from "../choice/random.js";
import type { Recording } from "../choice/recording.js";
import { gaps, layoutOf } from "./layout.js";
import { wrap } from "./numbers.js";
import type { Comparison } from "./probes.js";
import { bytesOf, find, rewrite, spellingsOf, write } from "./words.js";

// An operand is often a part of the input, as it stands or in one of a few spellings. These edits put the other
// operand in its place.

const MAX_PLACES = 24;
const MAX_LENGTH = 5000;

/** Edits that may make one of the comparisons of a case go the other way, the likeliest first. */
export function* editsFor(
  recording: Recording,
  log: readonly Comparison[],
  comparison: Comparison,
  random: Random,
): Generator<Edit[]> {
  const { site, left, right, holds } = comparison;
  if (site.relation === "search") {
    yield* insertions(recording, right, random);
    // The text that is searched may be what follows a separator, which was looked for just before.
    const earlier = log.slice(0, log.indexOf(comparison)).filter((each) => each.site.relation === "search");
    for (const { right: separator } of earlier.slice(-3)) {
      if (typeof separator === "string" && typeof right === "string") yield* appendices(recording, separator + right);
    }
    return;
  }
  // Which way `left` has to go past `right`, if being equal is not enough.
  const past = site.relation === "<=" && holds ? 1 : site.relation === "<" && !holds ? -1 : 0;
  yield* substitutions(recording, left, beyond(right, past), random);
  yield* substitutions(recording, right, beyond(left, -past), random);
}

/** Edits that put `wanted` where the input has `found`. */
export function* substitutions(
  recording: Recording,
  found: unknown,
  wanted: unknown,
  random: Random,
): Generator<Edit[]> {
  if (typeof wanted === "bigint" && typeof found === "bigint") yield* ofBigints(recording, wanted);
  if (isNumeric(wanted) && isNumeric(found) && !Number.isNaN(found))
    return yield* ofNumbers(recording, found, wanted, random);
  // A read past the end gives one of these.
  if (found === undefined || found === "" || Number.isNaN(found)) return yield* appendices(recording, wanted);
  const targets = spellingsOf(wanted);
  for (const [i, codes] of spellingsOf(found).entries()) {
    for (const target of i === 0 ? targets : targets.slice(-1)) {
      if (codes.length === 0) yield* appendices(recording, wanted);
      else
        for (const index of some(find(recording, codes, true), random))
          yield rewrite(recording, index, codes.length, target);
    }
  }
}

function* ofNumbers(
  recording: Recording,
  found: number | bigint,
  wanted: number | bigint,
  random: Random,
): Generator<Edit[]> {
  const { numbers } = layoutOf(recording);
  const [from, to] = [Number(found), Number(wanted)];
  const isWide = Math.abs(from) >= 2 ** 31;
  const places = numbers.filter(({ value }) => value === from || (isWide && value === (from | 0)));
  for (const choice of some(places, random)) yield [setTo(choice, wrap(choice.domain, to))];
  if (places.length > 1) yield places.map((choice) => setTo(choice, to));

  if (Number.isInteger(from) && Number.isInteger(to)) {
    const lists =
      to >= 0 && to <= MAX_LENGTH ? listsOf(recording).filter(({ elements }) => elements.length === from) : [];
    for (const list of lists.slice(0, 4)) yield list.splice(Math.min(from, to), from, gaps(Math.max(0, to - from)));
    const reach = Math.max(Math.abs(from), Math.abs(to));
    for (const width of [4, 2, 8, 3].filter((each) => reach < 256 ** each)) {
      const [have, want] = [bytesOf(found, width), bytesOf(wanted, width)];
      for (let order = 0; order < 2; order++, have.reverse(), want.reverse()) {
        for (const index of some(find(recording, have), random, 8)) yield rewrite(recording, index, width, want);
      }
    }
  }
  for (const radix of Number.isInteger(from) && from > 9 ? [10, 16] : [10]) {
    yield* substitutions(recording, found.toString(radix), wanted.toString(radix), random);
  }
}

function* ofBigints({ spans }: Recording, wanted: bigint): Generator<Edit[]> {
  for (const span of spans) {
    const { wide } = span.traits;
    if (wide && wanted >= wide.min && wanted <= wide.max) yield [refill(span, wide.write(wanted))];
  }
}

function* appendices(recording: Recording, wanted: unknown): Generator<Edit[]> {
  const spellings = typeof wanted === "number" ? [[wanted]] : spellingsOf(wanted);
  for (const codes of spellings) {
    for (const list of layoutOf(recording).texts.slice(-MAX_PLACES)) yield write(list, list.elements.length, 0, codes);
  }
}

/** It is not known where the needle was looked for, so it is tried at the ends of each text and then in between. */
function* insertions(recording: Recording, needle: unknown, random: Random): Generator<Edit[]> {
  const lists = some(layoutOf(recording).texts, random, 6);
  for (const codes of typeof needle === "number" ? [[needle]] : spellingsOf(needle)) {
    if (codes.length === 0) continue;
    for (const list of lists) {
      const count = list.elements.length;
      const between = Array.from({ length: Math.max(0, count - 1) }, (_, i) => i + 1);
      for (const position of new Set([count, 0, ...some(between, random, MAX_PLACES / lists.length)])) {
        yield write(list, position, 0, codes);
      }
      // The length may matter, or be at its greatest.
      if (count < codes.length) continue;
      for (const position of [0, count - codes.length]) yield write(list, position, codes.length, codes);
    }
  }
}

/** At most about `most` of the values: the first few, where headers are, the last, and others at random. */
export function some<T>(values: readonly T[], random: Random, most = MAX_PLACES): readonly T[] {
  if (values.length <= most) return values;
  const others = Array.from({ length: most / 2 }, () => random.pick(values));
  return [...new Set([values[values.length - 1], ...values.slice(0, most / 2), ...others])];
}

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === "number" || typeof value === "bigint";
}

/** The value just past `value` in a direction, or `value` itself for none. */
function beyond(value: unknown, direction: number): unknown {
  if (direction === 0) return value;
  if (typeof value === "bigint") return value + BigInt(direction);
  if (typeof value === "number") return value + direction * (Number.isInteger(value) ? 1 : Math.abs(value) * 1e-12);
  if (typeof value !== "string" || value === "") return value;
  return value.slice(0, -1) + String.fromCharCode(value.charCodeAt(value.length - 1) + direction);
}
