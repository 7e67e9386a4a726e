import { UsageError } from "../../base/usage.js";
import { BOOLEAN, checkSettings, RULES, type Rule, wholeNumber } from "../../engine/settings.js";
import { hash } from "../stringify.js";
import type { Parameters } from "./types.js";

/** How long values get where their bounds leave room. */
export type Size = "xsmall" | "small" | "medium" | "large" | "xlarge";

export const SIZES: readonly Size[] = ["xsmall", "small", "medium", "large", "xlarge"];

/** A hook for every property. */
export type GlobalPropertyHookFunction = () => void;
/** A hook for every async property. */
export type GlobalAsyncPropertyHookFunction = () => unknown;

/** The defaults of all runs and arbitraries. */
export interface GlobalParameters extends Omit<Parameters<unknown>, "path" | "examples" | "plugins"> {
  /** The size of an arbitrary that names none. "small" by default. */
  baseSize?: Size;
  /** Gives the size "max" to an arbitrary that has an upper bound and names no size. */
  defaultSizeToMaxWhenMaxSpecified?: boolean;
  /** Runs before each case of the properties that are made from now on. */
  beforeEach?: GlobalPropertyHookFunction;
  /** Runs after each case of the properties that are made from now on. */
  afterEach?: GlobalPropertyHookFunction;
  /** In place of `beforeEach`, if all properties are async. */
  asyncBeforeEach?: GlobalAsyncPropertyHookFunction;
  /** In place of `afterEach`, if all properties are async. */
  asyncAfterEach?: GlobalAsyncPropertyHookFunction;
}

const FUNCTION: Rule = { expected: "a function", test: (value) => typeof value === "function" };
const AMOUNT: Rule = { expected: "a number, 0 or more", test: (value) => typeof value === "number" && value >= 0 };

const ruled = (rule: Rule, ...names: string[]): Record<string, Rule> =>
  Object.fromEntries(names.map((name) => [name, rule]));

const SHARED_RULES: Record<string, Rule> = {
  seed: { expected: "a number", test: (value) => typeof value === "number" },
  numRuns: { ...wholeNumber(0), test: (value) => wholeNumber(0).test(value) || value === Number.POSITIVE_INFINITY },
  verbose: {
    expected: "true, false, 0, 1 or 2",
    test: (value) => BOOLEAN.test(value) || [0, 1, 2].includes(value as number),
  },
  ...ruled(AMOUNT, "maxSkipsPerRun", "timeout", "skipAllAfterTimeLimit", "interruptAfterTimeLimit"),
  ...ruled(FUNCTION, "reporter", "asyncReporter", "logger"),
  ...ruled(BOOLEAN, "endOnFailure", "markInterruptAsFailure", "skipEqualValues", "ignoreEqualValues", "unbiased"),
  ...ruled(BOOLEAN, "noGlobalPlugins", "noDefaultPlugins", "includeErrorInReport"),
};

const RUN_RULES: Record<string, Rule> = {
  ...SHARED_RULES,
  // `sample` takes single values; a run checks that each is a list of arguments.
  examples: { expected: RULES.examples.expected, test: Array.isArray },
  plugins: { expected: "a list of plugins", test: (value) => Array.isArray(value) && value.every(FUNCTION.test) },
};

const GLOBAL_RULES: Record<string, Rule> = {
  ...SHARED_RULES,
  baseSize: { expected: SIZES.map((size) => `"${size}"`).join(" or "), test: (value) => SIZES.includes(value as Size) },
  defaultSizeToMaxWhenMaxSpecified: BOOLEAN,
  ...ruled(FUNCTION, "beforeEach", "afterEach", "asyncBeforeEach", "asyncAfterEach"),
};

function checked<P>(parameters: unknown, rules: Record<string, Rule>): P {
  if (typeof parameters !== "object" || parameters === null) return checkSettings(parameters);
  const { path, randomType, ...others } = parameters as Record<string, unknown>;
  if (path) {
    throw new UsageError(
      "A path from fast-check means nothing to proptest. Remove it, and put the counterexample in examples: [[…]].",
    );
  }
  if (randomType)
    throw new UsageError("randomType is not supported: proptest has one source of random numbers. Remove it.");
  return checkSettings(others, rules);
}

let globals: GlobalParameters = {};

/** Replaces the defaults of all runs, and of the arbitraries that are made from now on. */
export function configureGlobal(parameters: GlobalParameters): void {
  globals = checked(parameters, GLOBAL_RULES);
}

/** What `configureGlobal` was last given. */
export function readConfigureGlobal(): GlobalParameters {
  return globals;
}

/** Undoes `configureGlobal`. */
export function resetConfigureGlobal(): void {
  globals = {};
}

export type Resolved<Ts> = Parameters<Ts> & { numRuns: number; maxSkipsPerRun: number; examples: Ts[] };

/** The parameters of a run, over the global ones and the defaults. */
export function resolveParameters<Ts>(parameters: Parameters<Ts> = {}): Resolved<Ts> {
  // A run may be given what `readConfigureGlobal` returns, spread among its own parameters.
  const own = Object.entries(parameters ?? {}).filter(([name, value]) => value !== Reflect.get(globals, name));
  const given = checked<Parameters<Ts>>(
    typeof parameters === "object" ? Object.fromEntries(own) : parameters,
    RUN_RULES,
  );
  const resolved = { numRuns: 100, maxSkipsPerRun: 100, examples: [], ...globals, ...given } as Resolved<Ts>;
  const { seed } = resolved;
  return seed === undefined || Number.isSafeInteger(seed) ? resolved : { ...resolved, seed: hash(String(seed)) };
}
