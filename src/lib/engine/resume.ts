import type { Task } from "../base/task.js";
import { isSameFailure, type Signature } from "../case/fault.js";
import type { Range } from "../choice/range.js";
import { CallBudget, type Limits } from "./call-budget.js";
import { EnumeratedCases } from "./cases.js";
import type { Property } from "./property.js";
import type { CaseReport } from "./result.js";
import { casesOf, type SearchJob } from "./search.js";
import { emptyTally } from "./tally.js";

/** Runs a range of cases until one fails in a way that is not `known`. Its cases are not counted, nor given to `onCase`. */
export interface ResumeJob extends Pick<SearchJob, "strategy" | "range"> {
  kind: "resume";
  known: readonly Signature[];
  /** What is left to spend. */
  budget: Limits;
  /** The time allowed for each case. */
  timeout: number;
}

export interface ResumeResult {
  report?: CaseReport;
  /** The cases after the one that is reported, if there are any. */
  next?: Range;
  /** The range turned out not to be enumerable. */
  hasObstacle?: boolean;
  /** What is left to spend; nothing if the search must end. */
  budget?: Limits;
}

/** Reading the stack of an error takes far longer than most cases do. */
const MAX_KNOWN_FAILURES = 2000;

export function* resume(
  property: Property,
  { strategy, range, known, budget, timeout }: ResumeJob,
): Task<ResumeResult> {
  const cases = casesOf(property, { kind: "search", strategy, range, before: emptyTally() });
  const isBlocked = (): boolean => cases instanceof EnumeratedCases && cases.obstacle !== undefined;
  const calls = new CallBudget(property, budget);
  let failures = 0;
  let report: CaseReport | undefined;
  let hasMore = !isBlocked();
  while (hasMore && !report) {
    if (!calls.affords(1) || failures > MAX_KNOWN_FAILURES) return {};
    const t = property.prepare(cases.source, { example: cases.example, beforeDraw: cases.beforeDraw, timeout });
    yield* calls.execute(t);
    if (isBlocked()) break;
    // A case that hangs may still be running, and would disturb those after it.
    if (t.faults?.some(({ kind }) => kind === "timeout")) return {};
    const signature = t.faults && t.signature;
    if (signature) failures++;
    if (signature && !known.some((each) => isSameFailure(each, signature))) report = property.report(t);
    hasMore = cases.advance(t.status === "discarded", t);
  }
  const hasObstacle = isBlocked();
  const [next] = hasMore && !hasObstacle ? cases.rest(false) : [];
  return { report, next, hasObstacle, budget: calls.left };
}
