import { adviseOption } from "../base/suggestions.js";
import { suggest, UsageError } from "../base/usage.js";
import type { Lengths } from "../choice/domain.js";
import { MAX_CHOICES } from "../choice/source.js";
import { show } from "../value/show.js";
import { type Distribution, LENGTH_SPREADS, type Plain } from "./distributions.js";
import { Gen } from "./gen.js";

/** Inclusive bounds, each optional. */
export interface Bounds<T = number> {
  /** The least value, or length, that is allowed. */
  min?: T;
  /** The greatest value, or length, that is allowed. */
  max?: T;
}

export const BOUNDS: readonly string[] = ["min", "max"];

/** The options of a collection. */
export interface LengthOptions extends Bounds {
  /** How random lengths are spread, as for `gen.int`. Without a `max`, they go up to the `size` setting. */
  distribution?: Distribution;
}

export const LENGTH_OPTIONS: readonly string[] = [...BOUNDS, "distribution"];

/** Rejects an option that is not known, since ignoring it would test something other than what was asked. */
export function checkOptions(generator: string, options: unknown, known: readonly string[]): void {
  const isGen = options instanceof Gen;
  if (typeof options !== "object" || options === null || Array.isArray(options) || isGen || options instanceof Date) {
    const given = isGen ? "a generator" : show(options);
    throw new UsageError(`${generator} takes its options as { ${known.join(", ")} }, not ${given}.`);
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    const hint = adviseOption(key, known) || suggest(key, known) || ` Its options are ${known.join(", ")}.`;
    throw new UsageError(`${generator} has no option "${key}".${hint}`);
  }
}

/** Whether these further arguments are the index and the array that `list.map(gen.pick)` adds. */
export function isFromMap(more: readonly unknown[]): boolean {
  return typeof more[0] === "number" && Array.isArray(more[1]);
}

/** Rejects further arguments, which would be ignored. */
export function checkNoMore(generator: string, more: readonly unknown[], advice: string): void {
  if (more.length === 0 || isFromMap(more)) return;
  throw new UsageError(`${generator} takes one argument. ${advice}`);
}

export function invalid(generator: string, name: string, expected: string, value: unknown): UsageError {
  return new UsageError(`${generator}: ${name} must be ${expected}, not ${show(value)}.`);
}

export function checkOrder<T>(generator: string, min: T, max: T): void {
  if (min > max) throw new UsageError(`${generator}: min (${show(min)}) is above max (${show(max)}).`);
}

export function checkCount(generator: string, name: string, value: number): void {
  if (value === Number.POSITIVE_INFINITY || (Number.isSafeInteger(value) && value >= 0)) return;
  throw invalid(generator, name, "a whole number, 0 or more", value);
}

/** Nothing for the default. */
export function distributionOf(generator: string, { distribution }: LengthOptions): Plain | undefined {
  if (distribution === undefined || distribution === "biased") return undefined;
  if (distribution === "uniform" || distribution === "pareto") return distribution;
  throw invalid(generator, "distribution", '"biased", "uniform" or "pareto"', distribution);
}

export function lengthsOf(generator: string, options: LengthOptions): Lengths {
  const { min = 0, max = Number.POSITIVE_INFINITY } = options;
  checkCount(generator, "min", min);
  checkCount(generator, "max", max);
  checkOrder(generator, min, max);
  if (min > MAX_CHOICES) throw invalid(generator, "min", "at most 10,000,000", min);
  const distribution = distributionOf(generator, options);
  return { min, max, spread: distribution && LENGTH_SPREADS[distribution] };
}

/** The lengths of a collection that has no other options. */
export function sizesOf(generator: string, options: LengthOptions, known = LENGTH_OPTIONS): Lengths {
  checkOptions(generator, options, known);
  return lengthsOf(generator, options);
}

export function checkFunction(generator: string, name: string, value: unknown): void {
  if (typeof value !== "function")
    throw new UsageError(`${generator}: ${name} must be a function, not ${typeof value}.`);
}
