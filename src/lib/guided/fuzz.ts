import { now } from "../clock.js";
import type { CaseOptions } from "../engine/context.js";
import { isFatal } from "../engine/fault.js";
import { announce, COUNTS, noteScores, type Stop } from "../engine/search.js";
import type { Subject } from "../engine/subject.js";
import { emptyTally, limitsOf, type Tally } from "../engine/tally.js";
import type { Task } from "../task.js";
import { UsageError } from "../usage.js";
import type { Literal } from "./dictionary.js";
import { Fuzzer } from "./fuzzer.js";
import { probes } from "./probes.js";

/** Fuzzes an instrumented property for a while. A worker keeps its corpus from one of these jobs to the next. */
export interface FuzzJob {
  kind: "fuzz";
  ms: number;
  /** Starts a new corpus. `salt` keeps workers from trying the same cases. */
  start?: { salt: string; literals: Literal[] };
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

const fuzzers = new WeakMap<Subject, Fuzzer>();

/** Gives nothing if the worker has no corpus to go on with, because it has since loaded the file anew. */
export function* fuzz(subject: Subject, job: FuzzJob): Task<FuzzResult | undefined> {
  const { settings, stream } = subject;
  if (job.start) fuzzers.set(subject, new Fuzzer(stream + job.start.salt, settings, job.start.literals));
  const fuzzer = fuzzers.get(subject);
  if (!fuzzer) return undefined;
  fuzzer.adopt(job.cases);
  const tally = emptyTally();
  const stop = yield* runCases(subject, fuzzer, tally, job.ms);
  probes.reset(false);
  const { corpus } = fuzzer;
  const found = fuzzer.found.splice(0).flatMap(({ records, choices }) => (records > 0 ? [choices] : []));
  return { tally, stop, found, dropped: corpus.dropped.splice(0), branches: corpus.branches.splice(0) };
}

function* runCases(subject: Subject, fuzzer: Fuzzer, tally: Tally, ms: number): Task<Stop | undefined> {
  const limits = limitsOf(subject.info);
  const options: CaseOptions = { onInput: subject.watcher?.onInput };
  const hasListeners = Boolean(subject.settings.onCase || subject.settings.onFailure);
  subject.time = now();
  const end = subject.time + ms;
  do {
    const t = subject.prepare(fuzzer.next(), options);
    const pending = subject.execute(t);
    if (pending) yield pending;
    if (t.interruption instanceof UsageError) throw t.interruption;
    if (t.interruption) throw new UsageError("A case was interrupted by another property's case. Is a `t` shared?");

    const by = COUNTS[t.status];
    const isPast = ++tally[by] > limits[by] || isFatal(t.faults?.[0]);
    if (isPast && by !== "discards") return { by, report: subject.report(t) };
    const scores = by === "discards" ? undefined : t.scores;
    fuzzer.hear(scores);
    if (scores) noteScores(tally.peaks, subject, t);
    if (hasListeners) yield* announce(subject, t);
  } while (subject.time < end);
  return undefined;
}
