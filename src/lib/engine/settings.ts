import type { WarningKind } from "../base/current.js";
import { adviseSetting } from "../base/suggestions.js";
import { suggest, UsageError } from "../base/usage.js";
import type { Confidence } from "../case/statistics/coverage.js";
import { DEFAULT_SIZE } from "../random/provider.js";
import { show } from "../value/show.js";
import { tagOf } from "../value/tag.js";
import { isWarningSetting, WARNING_KINDS, type WarningLevel } from "./warnings.js";

/** How a property is run. `Inputs` is the tuple of its arguments. */
export interface Settings<Inputs extends readonly unknown[] = readonly unknown[]> {
  /** How many cases to run, discards aside. 1,000 by default; 200 in a browser. */
  runs?: number;
  /** How large values grow where no bound is given. 100 by default; 50 in a browser. */
  size?: number;
  /** Fixes the cases. Fresh for each run by default. */
  seed?: number;
  /** Whether to shrink a failure, or the most attempts to spend on it. */
  shrink?: boolean | number;
  /** The most distinct failures to report. 3 by default; 1 in `check` and `runProperty`. */
  maxBugs?: number;
  /** Milliseconds allowed for the body of one case, and for each of its hooks. 10,000 by default; 0 for no limit. */
  timeout?: number;
  /** Milliseconds after which no more cases are begun. No limit by default. */
  maxTime?: number;
  /** How many cases of an async body are in flight at once. 1 by default. */
  concurrency?: number;
  /** What follows when a pass is in doubt: one level for all kinds of warning, or one for each. "warn" by default. */
  warnings?: WarningLevel | { [Kind in WarningKind]?: WarningLevel };
  /** The property gives up when its discards exceed this many times `runs`. 100 by default. */
  maxDiscardRatio?: number;
  /** The most inputs that a proof may enumerate. 10 million by default. */
  maxDomain?: number;
  /** Argument lists to try first. */
  examples?: readonly Readonly<Inputs>[];
  /** At least this many cases must pass. The rest may fail, unless `maxFailure` says otherwise. */
  minSuccess?: number;
  /** At most this many cases may pass. The rest may fail, unless `maxFailure` says otherwise. */
  maxSuccess?: number;
  /** This many cases may fail. 0 by default. */
  maxFailure?: number;
  /** Makes unmet `t.cover` requirements fail the property, not only warn. Runs more cases until it is sure. */
  checkCoverage?: boolean | Confidence;
  /** Called after each generated case, with its arguments and then its draws. */
  onCase?(inputs: Inputs): unknown;
  /** Called after each failing case, shrink attempts included. */
  onFailure?(inputs: Inputs, error: unknown): unknown;
  /** Called once, with the shrunk counterexample. */
  onFinalFailure?(inputs: Inputs, error: unknown): unknown;
}

export const DEFAULTS = {
  runs: 1000,
  size: DEFAULT_SIZE,
  shrink: true as boolean | number,
  maxBugs: 3,
  timeout: 10_000,
  maxDiscardRatio: 100,
  maxDomain: 10_000_000,
  checkCoverage: false as boolean | Confidence,
};

export type Resolved = Settings & typeof DEFAULTS & { seed: number };

/** The settings that are plain data, and so can cross a thread boundary. */
export type PlainSettings = Omit<Resolved, "examples" | "onCase" | "onFailure" | "onFinalFailure">;

/** What one setting accepts. */
export interface Rule {
  expected: string;
  test(value: unknown): boolean;
}

export function wholeNumber(min: number): Rule {
  return {
    expected: `a whole number, ${min} or more`,
    test: (value) => Number.isSafeInteger(value) && (value as number) >= min,
  };
}

export const BOOLEAN: Rule = { expected: "true or false", test: (value) => typeof value === "boolean" };
const CALLBACK: Rule = { expected: "a function", test: (value) => typeof value === "function" };

/** With a tolerance of 1, no number of cases could settle a rate that equals its requirement. */
function isConfidence(value: unknown): boolean {
  if (tagOf(value) !== "Object") return false;
  const { certainty = 2, tolerance = 0.5, ...others } = value as Confidence;
  const isInRange = certainty > 1 && tolerance > 0 && tolerance < 1;
  return [certainty, tolerance].every(Number.isFinite) && isInRange && Object.keys(others).length === 0;
}

export const RULES: Record<keyof Settings, Rule> = {
  runs: wholeNumber(1),
  size: wholeNumber(0),
  seed: { expected: "a whole number", test: Number.isSafeInteger },
  shrink: {
    expected: "true, false or a number of attempts",
    test: (value) => BOOLEAN.test(value) || wholeNumber(0).test(value),
  },
  maxBugs: wholeNumber(1),
  timeout: {
    expected: "a number of milliseconds, or 0 for no limit",
    test: (value) => typeof value === "number" && value >= 0,
  },
  maxTime: { expected: "a number of milliseconds above 0", test: (value) => typeof value === "number" && value > 0 },
  concurrency: wholeNumber(1),
  warnings: {
    expected: `"warn", "fail", "off", or an object that gives one of those for any of ${WARNING_KINDS.join(", ")}`,
    test: isWarningSetting,
  },
  maxDiscardRatio: { expected: "a number, 0 or more", test: (value) => Number.isFinite(value) && Number(value) >= 0 },
  maxDomain: wholeNumber(1),
  examples: {
    expected: "a list of argument lists, such as [[1, 2], [3, 4]]",
    test: (value) => Array.isArray(value) && value.every(Array.isArray),
  },
  minSuccess: wholeNumber(0),
  maxSuccess: wholeNumber(0),
  maxFailure: wholeNumber(0),
  checkCoverage: {
    expected:
      "true, false or { certainty, tolerance }, with a certainty above 1, such as 1e6, and a tolerance between 0 and 1",
    test: (value) => BOOLEAN.test(value) || isConfidence(value),
  },
  onCase: CALLBACK,
  onFailure: CALLBACK,
  onFinalFailure: CALLBACK,
};

/** Checks what a user wrote, and drops the entries that are `undefined`. */
export function checkSettings<S = Settings>(settings: unknown, rules: Record<string, Rule> = RULES): S {
  if (typeof settings !== "object" || settings === null || Array.isArray(settings)) {
    throw new UsageError(`Settings must be an object, not ${show(settings)}.`);
  }
  const entries = Object.entries(settings);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(rules, name)) {
      throw new UsageError(`Unknown setting "${name}".${adviseSetting(name) || suggest(name, Object.keys(rules))}`);
    }
    if (value !== undefined && !rules[name].test(value)) {
      throw new UsageError(`The setting "${name}" must be ${rules[name].expected}, not ${show(value)}.`);
    }
  }
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as S;
}

/** Reads a flag or an environment variable, which the user knows as `label`. */
export function parseText(label: string, text: string, rule: Rule): number | boolean | string {
  const number = text.trim() === "" ? Number.NaN : Number(text.replace(/(?<=\d)_(?=\d)/g, ""));
  const value = text === "true" || (text !== "false" && number);
  if (rule.test(value)) return value;
  if (rule.test(text)) return text;
  throw new UsageError(`${label} must be ${rule.expected}, not ${show(text)}.`);
}

const VARIABLES = Object.entries(RULES).map(([name, rule]) => {
  return { name, rule, variable: `PROPTEST_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}` };
});

/** The settings that `PROPTEST_*` variables give: `PROPTEST_MAX_DOMAIN` sets `maxDomain`. */
export function settingsFromEnvironment(): Partial<PlainSettings> {
  const environment = globalThis.process?.env ?? {};
  const settings: Record<string, unknown> = {};
  for (const { name, rule, variable } of VARIABLES) {
    const text = environment[variable];
    if (text) settings[name] = parseText(variable, text, rule);
  }
  return settings;
}

/** Layers settings over the defaults, weakest first. */
export function resolveSettings(seed: number, ...layers: Settings[]): Resolved {
  return Object.assign({ seed }, DEFAULTS, ...layers);
}

export function plainSettings(settings: Resolved): PlainSettings {
  const { examples: _examples, onCase: _case, onFailure: _failure, onFinalFailure: _final, ...plain } = settings;
  return plain;
}
