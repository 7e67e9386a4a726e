import type { Random } from "../choice/random.js";
import { wrap } from "./numbers.js";
import type { Comparison } from "./probes.js";
import { AN_ITEM, countOf, Tape } from "./tape.js";
import { bytesOf, find, rewrite, spellingsOf, textsOf, write } from "./words.js";

// An operand is often a part of the input, as it stands or in one of a few spellings. These edits put the other
// operand in its place.

const MAX_PLACES = 24;
const MAX_LENGTH = 5000;

/** Edits that may make one of the comparisons of a case go the other way, the likeliest first. */
export function* editsFor(
  tape: Tape,
  log: readonly Comparison[],
  comparison: Comparison,
  random: Random,
): Generator<Tape> {
  const { site, left, right, holds } = comparison;
  if (site.relation === "search") {
    yield* insertions(tape, right, random);
    // The text that is searched may be what follows a separator, which was looked for just before.
    const earlier = log.slice(0, log.indexOf(comparison)).filter((each) => each.site.relation === "search");
    for (const { right: separator } of earlier.slice(-3)) {
      if (typeof separator === "string" && typeof right === "string") yield* appendices(tape, separator + right);
    }
    return;
  }
  // Which way `left` has to go past `right`, if being equal is not enough.
  const past = site.relation === "<=" && holds ? 1 : site.relation === "<" && !holds ? -1 : 0;
  yield* substitutions(tape, left, beyond(right, past), random);
  yield* substitutions(tape, right, beyond(left, -past), random);
}

/** Edits that put `wanted` where the input has `found`. */
export function* substitutions(tape: Tape, found: unknown, wanted: unknown, random: Random): Generator<Tape> {
  if (typeof wanted === "bigint" && typeof found === "bigint") yield* ofBigints(tape, wanted);
  if (isNumeric(wanted) && isNumeric(found) && !Number.isNaN(found))
    return yield* ofNumbers(tape, found, wanted, random);
  // A read past the end gives one of these.
  if (found === undefined || found === "" || Number.isNaN(found)) return yield* appendices(tape, wanted);
  const targets = spellingsOf(wanted);
  for (const [i, codes] of spellingsOf(found).entries()) {
    for (const target of i === 0 ? targets : targets.slice(-1)) {
      if (codes.length === 0) yield* appendices(tape, wanted);
      else for (const index of some(find(tape, codes, true), random)) yield rewrite(tape, index, codes.length, target);
    }
  }
}

function* ofNumbers(tape: Tape, found: number | bigint, wanted: number | bigint, random: Random): Generator<Tape> {
  const { numbers, lists } = tape.layout;
  const [from, to] = [Number(found), Number(wanted)];
  const isWide = Math.abs(from) >= 2 ** 31;
  const places = numbers.filter((at) => tape.values[at] === from || (isWide && tape.values[at] === (from | 0)));
  for (const at of some(places, random)) yield tape.with(at, wrap(tape.domainAt(at), to));
  if (places.length > 1) yield tape.withAll(places, () => to);

  if (Number.isInteger(from) && Number.isInteger(to)) {
    for (const list of to >= 0 && to <= MAX_LENGTH ? lists.filter((each) => countOf(each) === from).slice(0, 4) : []) {
      const end = list.edges[from];
      yield tape.replace(list.edges[Math.min(from, to)], end, new Array(Math.max(0, to - from)).fill(AN_ITEM));
    }
    const reach = Math.max(Math.abs(from), Math.abs(to));
    for (const width of [4, 2, 8, 3].filter((each) => reach < 256 ** each)) {
      const [have, want] = [bytesOf(found, width), bytesOf(wanted, width)];
      for (let order = 0; order < 2; order++, have.reverse(), want.reverse()) {
        for (const index of some(find(tape, have), random, 8)) yield rewrite(tape, index, width, want);
      }
    }
  }
  for (const radix of Number.isInteger(from) && from > 9 ? [10, 16] : [10]) {
    yield* substitutions(tape, found.toString(radix), wanted.toString(radix), random);
  }
}

/** A wide bigint is a sign, unless its range has only one, and then its distance from 0 or -1 in 48-bit digits. */
function* ofBigints(tape: Tape, wanted: bigint): Generator<Tape> {
  const distance = wanted < 0n ? -1n - wanted : wanted;
  for (const { kind, start, end } of tape.layout.spans) {
    if (kind !== "bigint") continue;
    const values = tape.values.slice(start, end).map((_, i) => {
      const mark = tape.marks[start + i];
      if (typeof mark === "object" && mark.kind === "branch") return +(wanted < 0n);
      return Number(BigInt.asUintN(48, distance >> (48n * BigInt(Math.max(0, end - start - 2 - i)))));
    });
    yield tape.replace(start, end, [Tape.loose(tape.marks.slice(start, end), values)]);
  }
}

function* appendices(tape: Tape, wanted: unknown): Generator<Tape> {
  const spellings = typeof wanted === "number" ? [[wanted]] : spellingsOf(wanted);
  for (const codes of spellings) {
    for (const list of textsOf(tape).slice(-MAX_PLACES)) yield write(tape, list, countOf(list), 0, codes);
  }
}

/** It is not known where the needle was looked for, so it is tried at the ends of each text and then in between. */
function* insertions(tape: Tape, needle: unknown, random: Random): Generator<Tape> {
  const lists = some(textsOf(tape), random, 6);
  for (const codes of typeof needle === "number" ? [[needle]] : spellingsOf(needle)) {
    if (codes.length === 0) continue;
    for (const list of lists) {
      const count = countOf(list);
      const between = Array.from({ length: Math.max(0, count - 1) }, (_, i) => i + 1);
      for (const position of new Set([count, 0, ...some(between, random, MAX_PLACES / lists.length)])) {
        yield write(tape, list, position, 0, codes);
      }
      // The length may matter, or be at its greatest.
      if (count < codes.length) continue;
      for (const position of [0, count - codes.length]) yield write(tape, list, position, codes.length, codes);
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
