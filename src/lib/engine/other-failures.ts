import type { Task } from "../base/task.js";
import { isFatal, isSameFailure, type Signature, withInputs } from "../case/fault.js";
import type { Range } from "../choice/range.js";
import type { Limits } from "./call-budget.js";
import { type FoundFailure, foundFailure, isSameBug, quickTimeout, shrinkAndExplain } from "./explain.js";
import { type JobRunner, resultOf } from "./jobs.js";
import type { Findings } from "./outcome.js";
import { type KnownCase, staleWarning } from "./replay.js";
import type { CaseReport, Failure } from "./result.js";
import type { ResumeResult } from "./resume.js";
import type { SearchJob } from "./search.js";

/** The cases that a run had not reached when it failed. */
export interface Remaining {
  saved: readonly KnownCase[];
  examples?: Range;
  proof?: { strategy: "proof" | "small proof"; ranges: readonly Range[] };
  /** Run only if there is no proof, or it cannot be finished. */
  random?: Range;
}

const BUDGET: Limits = { calls: 100_000, ms: 10_000 };
/** Shrinking may show that a failure is flaky, or a bug that is known. This bounds the work that is lost so. */
const MAX_DROPPED = 5;

/** After a property's first failure, looks for those of other bugs. */
export class OtherFailures {
  private readonly known: Signature[] = [];
  private budget: Limits | undefined;
  private dropped = 0;

  constructor(
    private readonly findings: Findings,
    private readonly jobs: JobRunner,
    /** Called with each failure once it is among the findings. */
    private readonly onFound: (found: FoundFailure) => Task<void>,
  ) {
    const { maxTime = Number.POSITIVE_INFINITY } = findings.info.settings;
    this.budget = { ...BUDGET, ms: Math.min(BUDGET.ms, maxTime - (findings.tally.ms ?? 0)) };
    this.know(findings.failures[0].report);
  }

  *find({ saved, examples, proof, random }: Remaining): Task<void> {
    for (const known of saved) if (!this.isOver) yield* this.replay(known);
    if (examples) yield* this.search("examples", examples, "example");
    let isCovered = proof !== undefined;
    if (proof) for (const range of proof.ranges) isCovered &&= yield* this.search(proof.strategy, range, "enumeration");
    if (random && !isCovered) yield* this.search("random", random, "random");
  }

  private get isOver(): boolean {
    const { failures, info } = this.findings;
    return !this.budget || failures.length >= info.settings.maxBugs || this.dropped >= MAX_DROPPED;
  }

  private *replay(known: KnownCase): Task<void> {
    const job = { kind: "replay", case: known.case, expected: known.saved?.inputs } as const;
    const report = yield* resultOf(this.jobs, job);
    const { status, signature } = report;
    if (status === "stale") this.findings.warnings.push(staleWarning(known));
    else if (signature?.kind === "timeout" || signature?.kind === "crash") this.budget = undefined;
    else if (status === "failed" && !this.known.some((each) => isSameFailure(each, signature)))
      yield* this.add(report, "saved");
  }

  /** False if the range cannot be enumerated. */
  private *search(strategy: SearchJob["strategy"], whole: Range, foundBy: Failure["foundBy"]): Task<boolean> {
    const timeout = quickTimeout(this.findings.info);
    for (let range: Range | undefined = whole; range && this.budget && !this.isOver; ) {
      const job = { kind: "resume", strategy, range, known: [...this.known], budget: this.budget, timeout } as const;
      const result: ResumeResult = yield* resultOf(this.jobs, job);
      [range, this.budget] = [result.next, result.budget];
      if (result.report) yield* this.add(result.report, foundBy);
      if (result.hasObstacle) return false;
    }
    return true;
  }

  private *add(first: CaseReport, foundBy: Failure["foundBy"]): Task<void> {
    const { info, failures } = this.findings;
    const found = foundFailure(info, first, foundBy);
    yield* shrinkAndExplain(info, this.jobs, found, { isFurther: true });
    if (found.failure.flaky || failures.some(({ report }) => isSameBug(report, found.report))) {
      this.dropped++;
      return this.know(first);
    }
    this.know(found.report);
    failures.push(found);
    yield* this.onFound(found);
    if (isFatal(first.signature)) this.budget = undefined;
  }

  private know({ signature, inputs }: CaseReport): void {
    if (signature) this.known.push(withInputs(signature, inputs) as Signature);
  }
}
