import { now } from "../base/clock.js";
import { runningCases } from "../base/current.js";
import type { Task } from "../base/task.js";
import { UsageError } from "../base/usage.js";
import type { CaseOptions } from "../case/context.js";
import { isFatal } from "../case/fault.js";
import type { PlacedLiteral } from "../guided/dictionary.js";
import { Fuzzer } from "../guided/fuzzer.js";
import { probes } from "../guided/probes.js";
import { guardPrototypes } from "./pollution.js";
import type { Property } from "./property.js";
import type { Tally } from "./result.js";
import { announce, COUNTS, noteScores, noteWarnings, type Stop } from "./search.js";
import { emptyTally, limitsOf } from "./tally.js";

/** Fuzzes an instrumented property for a while. A task keeps its corpus from one slice to the next. */
export interface FuzzSlice {
  kind: "fuzz slice";
  ms: number;
  /** Given with a task's first slice. `salt` keeps workers from trying the same cases. */
  start?: { salt: string; literals: PlacedLiteral[] };
  /** Cases that were kept elsewhere. */
  cases: (readonly number[])[];
}

export interface FuzzResult {
  tally: Tally;
  stop?: Stop;
  /** The cases that the corpus has gained, and the keys of those that it has no use for. */
  found: (readonly number[])[];
  dropped: number[];
  /** The ways through branches that this worker took for the first time. */
  branches: number[];
}

const fuzzers = new WeakMap<Property, Fuzzer>();

export function* fuzz(property: Property, job: FuzzSlice): Task<FuzzResult> {
  const { settings, stream } = property;
  if (job.start) fuzzers.set(property, new Fuzzer(stream + job.start.salt, settings, job.start.literals));
  const fuzzer = fuzzers.get(property) as Fuzzer;
  fuzzer.adopt(job.cases);
  const tally = emptyTally();
  const stop = yield* runningCases(property, guardPrototypes(property, runCases(property, fuzzer, tally, job.ms)));
  probes.reset(false);
  const { corpus } = fuzzer;
  const found = fuzzer.found.splice(0).flatMap(({ records, choices }) => (records > 0 ? [choices] : []));
  return { tally, stop, found, dropped: corpus.dropped.splice(0), branches: corpus.branches.splice(0) };
}

function* runCases(property: Property, fuzzer: Fuzzer, tally: Tally, ms: number): Task<Stop | undefined> {
  const limits = limitsOf(property.info);
  const options: CaseOptions = { onInput: property.listener?.onInput };
  const hasListeners = Boolean(property.settings.onCase || property.settings.onFailure);
  property.time = now();
  const end = property.time + ms;
  do {
    const t = property.prepare(fuzzer.next(), options);
    const pending = property.execute(t);
    if (pending) yield pending;
    property.throwIfMisused(t);
    if (t.interruption) throw new UsageError("A case was interrupted by another property's case. Is a `t` shared?");

    const by = COUNTS[t.status];
    const isPast = ++tally[by] > limits[by] || t.faults?.some(isFatal);
    noteWarnings(tally, property, t);
    if (isPast && by !== "discards") return { by, report: property.report(t) };
    const scores = by === "discards" ? undefined : t.scores;
    fuzzer.report(scores);
    if (scores) noteScores(tally.peaks, property, t);
    if (hasListeners) yield* announce(property, t);
  } while (property.time < end);
  return undefined;
}
