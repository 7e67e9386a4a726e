import { UsageError } from "../../../lib/base/usage.js";
import type { Failure } from "../../../lib/engine/result.js";
import { oneLine } from "../../../lib/value/text.js";
import type { PropertyResult, RunReport } from "../../events.js";
import { readText } from "../../project/text.js";

/** A report that came from another machine, checked in every part that a merge or a reporter relies on. */
export function readReport(path: string): RunReport {
  let report: { version?: unknown } | null;
  try {
    report = JSON.parse(readText(path));
  } catch (error) {
    const kind = error instanceof SyntaxError ? "It is not valid JSON: " : "";
    throw new UsageError(`Cannot read ${path}. ${kind}${oneLine((error as Error).message)}`);
  }
  if (report?.version !== 1) {
    throw new UsageError(`${path} is not a report from --reporter json, or comes from a newer proptest.`);
  }
  const flaw = REPORT(report);
  if (flaw === undefined) return report as RunReport;
  throw new UsageError(`${path} is not a report from --reporter json: ${flaw.slice(1)} is missing or wrong.`);
}

/** Gives the path to the first part of a value that is wrong, or nothing if all is well. */
type Check = (value: unknown) => string | undefined;

function is(test: (value: unknown) => boolean): Check {
  return (value) => (test(value) ? undefined : "");
}

function optional(check: Check): Check {
  return (value) => (value === undefined ? undefined : check(value));
}

/** An object whose every part passes the check that `partsOf` gives it. */
function holding(isArray: boolean, partsOf: (holder: object) => [key: string, Check][]): Check {
  return (value) => {
    if (typeof value !== "object" || value === null || Array.isArray(value) !== isArray) return "";
    for (const [key, check] of partsOf(value)) {
      const flaw = check(Reflect.get(value, key));
      if (flaw !== undefined) return `.${key}${flaw}`;
    }
    return undefined;
  };
}

const fields = (checks: Record<string, Check>): Check => holding(false, () => Object.entries(checks));
const list = (check: Check): Check => holding(true, (items) => Object.keys(items).map((key) => [key, check]));
const keyed = (check: Check): Check => holding(false, (items) => Object.keys(items).map((key) => [key, check]));
const among = (...values: unknown[]): Check => is((value) => values.includes(value));

const text = is((value) => typeof value === "string");
const texts = list(text);
const count = is((value) => Number.isSafeInteger(value) && Number(value) >= 0);
/** JSON writes the infinities as null. */
const number = is((value) => typeof value === "number" || value === null);

const FRAME = fields({ name: optional(text), file: text, line: count, column: count });
const COMPARISON = optional(fields({ expected: text, actual: text }));
const BRANCH: Check = fields({ name: text, children: list((value) => BRANCH(value)) });
const CAUSE = fields({ axiom: text, reasons: list(fields({ message: text, comparison: COMPARISON })) });
const ERROR: Check = fields({
  name: text,
  message: text,
  frames: list(FRAME),
  comparison: COMPARISON,
  explanation: optional(fields({ name: text, input: optional(text), causes: list(CAUSE), tree: BRANCH })),
  causes: optional(list((value) => ERROR(value))),
  excerpt: optional(fields({ site: FRAME, firstLine: count, lines: texts })),
});

const failure = {
  inputs: texts,
  message: text,
  token: text,
  entries: list(fields({ kind: text, depth: optional(count), label: optional(text), text, marked: optional(text) })),
  errors: list(ERROR),
  output: text,
  original: texts,
  shrinks: count,
  shrinkAttempts: count,
  shrinkPath: texts,
  shrinkStopped: optional(text),
  foundBy: among(undefined, "random", "fuzzing", "enumeration", "example", "saved", "token"),
  flaky: among(true, false),
  irrelevant: optional(list(count)),
  expression: optional(list(fields({ text, value: text }))),
  suspects: optional(list(fields({ file: text, line: count, text: optional(text) }))),
  example: optional(text),
} satisfies Record<keyof Failure, Check>;
const REPORTED_FAILURE = fields({ ...failure, command: text, savedTo: optional(text) });

const row = { label: text, count, required: optional(number) };
const table = { kind: among("labels", "collected", "table"), name: optional(text) };
const score = { label: text, score: number, inputs: texts };

const TALLY = fields({
  successes: count,
  failures: count,
  discards: count,
  discardSites: keyed(fields({ reason: text, site: optional(FRAME), count, retries: optional(count) })),
  health: optional(
    fields({
      ...{ cases: count, discards: count, retries: count, rejectedSize: count },
      ...{ sampled: count, sampledSize: count, samples: texts, timed: count, slow: count },
    }),
  ),
  tables: list(fields({ ...table, entries: count, widest: count, rows: list(fields(row)) })),
  specimens: optional(list(fields({ rank: number, readings: list(fields({ name: text, size: number })) }))),
  peaks: list(fields({ ...score, choices: list(number) })),
  warnings: optional(keyed(text)),
  premises: optional(list(fields({ name: text, tried: count, held: count }))),
});

const INPUT_PROFILE = fields({
  name: text,
  measure: among("magnitude", "size"),
  distinct: count,
  min: number,
  median: number,
  max: number,
  histogram: list(list(number)),
});

const PROPERTY = fields({
  file: text,
  name: text,
  status: among("passed", "proved", "failed", "gave-up", "skipped"),
  seed: number,
  runs: count,
  discards: count,
  durationMs: number,
  warnings: texts,
  line: optional(count),
  failure: optional(REPORTED_FAILURE),
  otherFailures: optional(list(REPORTED_FAILURE)),
  counterexample: optional(fields(failure)),
  reason: optional(text),
  discardedAt: optional(FRAME),
  notProved: optional(text),
  stoppedEarly: among(undefined, true),
  statistics: optional(list(fields({ ...table, total: count, rows: list(fields({ ...row, percent: number })) }))),
  targets: optional(list(fields(score))),
  profile: optional(fields({ cases: count, distinct: count, inputs: list(INPUT_PROFILE), samples: texts })),
  fuzz: optional(fields({ casesPerSecond: number, branches: count, sinceNewBranchMs: number, corpus: count })),
  part: optional(
    fields({
      settings: fields({ seed: number, runs: count, maxDiscardRatio: number }),
      strategy: among(undefined, "random", "proof"),
      tally: TALLY,
      signatures: optional(list(fields({ kind: text, blame: optional(fields({ failed: texts, others: texts })) }))),
    }),
  ),
} satisfies Record<keyof PropertyResult, Check>);

const REPORT = fields({
  seed: is(Number.isSafeInteger),
  properties: list(PROPERTY),
  errors: list(fields({ file: text, name: optional(text), message: text, error: ERROR })),
  warnings: texts,
  interrupted: among(true, false),
  shard: optional(
    fields({ index: count, count, properties: list(fields({ file: text, name: text })), fingerprint: text }),
  ),
  durationMs: number,
});
