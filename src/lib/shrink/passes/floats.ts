import type { Task } from "../../base/task.js";
import type { Edit } from "../../choice/edit.js";
import { FloatRange } from "../../choice/floats.js";
import type { Choice } from "../../choice/recording.js";
import { upTo } from "../lists.js";
import { groupsOf, isSimplest } from "../nodes.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";

/** Those that are not yet numeric choices, which whole floats are. */
function roughFloats({ best }: Shrinker): Choice[] {
  const isRough = (value: number): boolean => !Number.isSafeInteger(value) || Object.is(value, -0);
  return best.choices.filter(
    ({ domain, value, parent }) => domain.kind === "float" && !parent.isFrozen && isRough(value),
  );
}

/** For a float that need not be so odd: it becomes whole, or else as short and as near to 1 in scale as it can. */
export function* simplifyFloats(shrinker: Shrinker, isThorough: boolean): Task<void> {
  for (const step of isThorough ? [lowerFloatsTogether, tryShortFloats] : [simplifyEach]) yield* step(shrinker);
}

function* simplifyEach(shrinker: Shrinker): Task<void> {
  const equal = groupsOf(roughFloats(shrinker), (choice) => choice.value).filter((choices) => choices.length > 1);
  for (const choices of [...equal, ...roughFloats(shrinker).map((choice) => [choice])]) {
    const places = choices.map((choice) => choice.start);
    for (const step of [makeWhole, makeFinite, shortenDigits, lowerExponent, lowerDigits]) {
      const now = places.map((place) => shrinker.best.choices[place]);
      const domain = now[0]?.domain;
      if (!(domain instanceof FloatRange) || now.some((choice) => !choice || !Object.is(choice.value, now[0].value)))
        break;
      if (step !== makeWhole && Number.isSafeInteger(now[0].value)) break;
      const allows = (value: number): boolean => domain.has(domain.bits === 32 ? Math.fround(value) : value);
      yield* step(
        shrinker,
        now[0].value,
        (value) => (allows(value) ? now.map((choice) => [choice, [value]]) : []),
        domain,
      );
    }
  }
}

/** The edits that give the float another value; none if it is out of range. */
type Setter = (value: number) => Edit[];

function* makeWhole(shrinker: Shrinker, value: number, to: Setter, range: FloatRange): Task<void> {
  const sign = value < 0 ? -1 : 1;
  const size = Math.min(Math.abs(value), Number.MAX_SAFE_INTEGER);
  const near = Number.isNaN(value) ? [] : [sign * Math.floor(size) + 0, sign * Math.ceil(size)];
  if (yield* shrinker.attemptEach([range.at(0), sign, ...near].map(to))) return;
  if (value < 0) yield* shrinker.attempt(to(-value));
}

function* makeFinite(shrinker: Shrinker, value: number, to: Setter, range: FloatRange): Task<void> {
  if (Number.isFinite(value)) return;
  const largest = range.bits === 32 ? (2 - 2 ** -23) * 2 ** 127 : Number.MAX_VALUE;
  const others = Number.isNaN(value)
    ? [-1, 0.5, largest, -largest, range.max, range.min]
    : [Math.sign(value) * largest];
  yield* shrinker.attemptEach(others.map(to));
}

/** A finite float as `digits` × 10^`exponent`, with a way back. */
function decimal(value: number) {
  const [mantissa, power] = Math.abs(value).toExponential().split("e");
  const text = mantissa.replace(".", "");
  const make = (digits: bigint, exponent: number): number => Math.sign(value) * Number(`${digits}e${exponent}`);
  return { digits: BigInt(text), length: text.length, exponent: Number(power) - text.length + 1, make };
}

function* shortenDigits(shrinker: Shrinker, value: number, to: Setter): Task<void> {
  if (!Number.isFinite(value)) return;
  const { digits, length, exponent, make } = decimal(value);
  for (let cut = length - 1; cut > 0; cut--) {
    const kept = digits / 10n ** BigInt(cut);
    if (yield* shrinker.attemptEach([make(kept, exponent + cut), make(kept + 1n, exponent + cut)].map(to))) return;
  }
}

function* lowerExponent(shrinker: Shrinker, value: number, to: Setter): Task<void> {
  if (!Number.isFinite(value)) return;
  const { digits, length, exponent, make } = decimal(value);
  const scale = exponent + length - 1;
  // A large number is best placed to pass a threshold with a leading 9, and a tiny one with a leading 1.
  const extreme = scale > 0 ? 9n : 1n;
  const shifted = (n: bigint): Edit[] => to(make(extreme, Math.sign(scale) * Number(n)));
  if (yield* shrinker.attemptEach([make(1n, -1), make(5n, -1)].map(to))) return;
  if (yield* new Search(shrinker, BigInt(Math.abs(scale)), shifted).run(0, 1)) return;
  const kept = (n: bigint): Edit[] => to(make(digits, Math.sign(scale) * Number(n) - length + 1));
  yield* new Search(shrinker, BigInt(Math.abs(scale)), kept).run(1, 1);
}

function* lowerDigits(shrinker: Shrinker, value: number, to: Setter): Task<void> {
  if (!Number.isFinite(value)) return;
  const { digits, length, exponent, make } = decimal(value);
  const least = 10n ** BigInt(length - 1);
  // With as many decimal places and fewer digits, as from 10.1 to 2.6.
  if (exponent < 0 && (yield* shrinker.attempt(to(make(least - 1n, exponent))))) {
    return yield* new Search(shrinker, least - 1n, (n) => to(make(n, exponent))).narrow();
  }
  yield* new Search(shrinker, digits - least, (n) => to(make(least + n, exponent))).run(1, 2);
}

function finiteFloats({ best }: Shrinker): Choice[] {
  const isFloat = ({ domain, parent }: Choice): boolean => domain.kind === "float" && !parent.isFrozen;
  return best.choices.filter((choice) => isFloat(choice) && Number.isFinite(choice.value) && !isSimplest(choice));
}

function setEach(choices: readonly Choice[], change: (value: number, i: number) => number): Edit[] {
  // Rounding hides the noise that the arithmetic adds, which would make a short number long.
  return choices.map((choice, i) => [choice, [Number(change(choice.value, i).toPrecision(15))]]);
}

/** For floats that have to stay close, or keep their proportions, when not all of them are whole. */
function* lowerFloatsTogether(shrinker: Shrinker): Task<void> {
  let choices = finiteFloats(shrinker);
  if (choices.length < 2 || roughFloats(shrinker).length === 0) return;
  const room = Math.floor(choices.reduce((least, { value }) => Math.min(least, Math.abs(value)), Number.MAX_VALUE));
  const shifted = (left: bigint): Edit[] => setEach(choices, (x) => x - Math.sign(x) * (room - Number(left)));
  if (Number.isSafeInteger(room)) yield* new Search(shrinker, BigInt(room), shifted).run(1, 1);
  choices = finiteFloats(shrinker);
  const scale = Math.floor(Math.log10(Math.abs(choices[0]?.value || 1)));
  const scaled = (left: bigint): Edit[] => setEach(choices, (x) => x / 10 ** (scale - Math.sign(scale) * Number(left)));
  yield* new Search(shrinker, BigInt(Math.abs(scale)), scaled).run(2, 1);
}

/** How many short numbers are tried for a case's only float. Several floats share them. */
const SCAN = 100;

/** For a rounding error, which strikes here and there among the floats: some short ones are likely to show it too. */
function* tryShortFloats(shrinker: Shrinker): Task<void> {
  const choices = roughFloats(shrinker).filter(({ value }) => Number.isFinite(value));
  const tenths = [(_: number, i: number) => (i + 1) / 10, () => 0.1];
  if (yield* shrinker.attemptEach(tenths.map((change) => setEach(choices, change)))) return;
  for (const choice of choices.filter(({ value }) => decimal(value).length > 2)) {
    const counts = upTo(Math.ceil(SCAN / choices.length ** 2));
    const values = [1, 10].flatMap((divisor) =>
      counts.map((n) => choice.domain.at(0) + (Math.sign(choice.value) * n) / divisor),
    );
    if (yield* shrinker.attemptEach(values.map((value) => setEach([choice], () => value)))) return;
  }
}
