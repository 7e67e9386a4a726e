import { Branches, IntegerRange } from "../choice/domain.js";
import type { Random } from "../choice/random.js";
import type { Source } from "../choice/source.js";
import { Traits } from "../choice/traits.js";
import { randomDistance, relativeBigint } from "../random/bigints.js";
import { BOUNDS, type Bounds, checkOptions, checkOrder, invalid } from "./arguments.js";
import { Gen } from "./gen.js";
import { int } from "./integers.js";

const BIGINT = new Traits();

const DEFAULT_REACH = 2n ** 255n;
const SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const DIGIT_BITS = 48n;
const ANY_DIGIT = new IntegerRange(0, 2 ** 48 - 1);
const RELATED_SHARE = 0.12;
const SIGN = new Branches(2);

/** A bigint: of 256 bits by default, or in any range. Shrinks towards 0n. */
export function bigint(bounds?: Bounds<bigint>): Gen<bigint>;
export function bigint(min: bigint, max: bigint): Gen<bigint>;
export function bigint(first: Bounds<bigint> | bigint = {}, second?: bigint): Gen<bigint> {
  if (typeof first !== "object" && second === undefined) throw invalid("gen.bigint", "max", "a bigint", second);
  const bounds = typeof first === "object" ? first : { min: first, max: second };
  checkOptions("gen.bigint", bounds, BOUNDS);
  for (const [name, bound] of Object.entries(bounds)) {
    if (bound !== undefined && typeof bound !== "bigint") throw invalid("gen.bigint", name, "a bigint", bound);
  }
  const min = bounds.min ?? ((bounds.max ?? 0n) < -DEFAULT_REACH ? 2n * (bounds.max ?? 0n) : -DEFAULT_REACH);
  const max = bounds.max ?? (min >= DEFAULT_REACH ? 2n * min : DEFAULT_REACH - 1n);
  checkOrder("gen.bigint", min, max);
  return min >= -SAFE && max <= SAFE ? int(Number(min), Number(max)).map(BigInt) : wide(min, max);
}

/** The choices are a sign, if the range has both, then the distance from the simplest value in 48-bit digits. */
function wide(min: bigint, max: bigint): Gen<bigint> {
  const above = max < 0n ? undefined : side(min > 0n ? min : 0n, max, 1n);
  const below = min >= 0n ? undefined : side(max < 0n ? max : -1n, min, -1n);
  const sides = [above, below].filter((each) => each !== undefined);
  const write = (value: bigint): number[] => {
    const index = sides.length > 1 && value < 0n ? 1 : 0;
    const { start, direction, limits } = sides[index];
    return [...(sides.length > 1 ? [index] : []), ...digitsOf((value - start) * direction, limits.length)];
  };
  const read = (choices: readonly number[]): bigint => {
    const { start, direction } = sides[sides.length > 1 ? choices[0] : 0];
    const digits = choices.slice(sides.length - 1);
    return start + direction * digits.reduce((sum, digit) => (sum << DIGIT_BITS) + BigInt(digit), 0n);
  };
  const propose = (random: Random, earlier: bigint | undefined): number[] => {
    random.roll();
    const related = earlier !== undefined && random.chance(RELATED_SHARE) ? relativeBigint(random, earlier) : undefined;
    if (related !== undefined && related >= min && related <= max) return write(related);
    const { start, direction, reach } = sides[sides.length > 1 && random.splitSign() < 0 ? 1 : 0];
    return write(start + direction * randomDistance(random, start * direction, reach));
  };
  const traits = BIGINT.with({ wide: { min, max, read, write } });
  return new Gen(traits, Math.min(Number(max - min + 1n), Number.MAX_VALUE), (source) => {
    const latest = source.scope.slot(noBigint, noBigint);
    source.steer((random) => propose(random, latest.value));
    const { start, direction, limits } = sides[sides.length > 1 ? source.choose(SIGN) : 0];
    latest.value = start + direction * drawDigits(source, limits);
    return latest.value;
  });
}

const noBigint = (): { value?: bigint } => ({});

interface Side {
  start: bigint;
  direction: bigint;
  reach: bigint;
  /** The range of each digit, for as long as those before it stand at their greatest. */
  limits: IntegerRange[];
}

function side(start: bigint, end: bigint, direction: bigint): Side {
  const reach = (end - start) * direction;
  const digits = digitsOf(reach, Math.ceil(reach.toString(2).length / Number(DIGIT_BITS)));
  return { start, direction, reach, limits: digits.map((digit) => new IntegerRange(0, digit)) };
}

function digitsOf(value: bigint, count: number): number[] {
  return Array.from({ length: count }, (_, i) =>
    Number(BigInt.asUintN(Number(DIGIT_BITS), value >> (DIGIT_BITS * BigInt(count - 1 - i)))),
  );
}

function drawDigits(source: Source, limits: readonly IntegerRange[]): bigint {
  let value = 0n;
  let atLimit = true;
  for (const limit of limits) {
    const digit = source.choose(atLimit ? limit : ANY_DIGIT);
    atLimit &&= digit === limit.max;
    value = (value << DIGIT_BITS) + BigInt(digit);
  }
  return value;
}
