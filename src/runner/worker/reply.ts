import { UsageError } from "../../lib/base/usage.js";
import type { CaseReport } from "../../lib/engine/result.js";
import type { SearchResult } from "../../lib/engine/search.js";
import { reportError } from "../../lib/value/error.js";
import { recentSecrets } from "../../lib/value/secrets.js";
import { HookFailure } from "./file.js";
import type { Problem, Reply } from "./protocol.js";

export function blankReply(): Reply {
  return { details: [], output: "" };
}

/** What no one case is blamed for may quote a hidden value of any. */
export function concealed<T>(reply: Reply<T>): Reply<T> {
  const { stray, problem, output } = reply;
  if (!stray && !problem && !output) return reply;
  const secrets = recentSecrets();
  const errors = {
    stray: stray && secrets.concealError(stray),
    problem: problem && { ...problem, error: secrets.concealError(problem.error) },
  };
  return { ...reply, ...errors, output: secrets.conceal(output) };
}

/** Whether a search or a replay ended with a case that ran out of time. */
export function hasTimedOut({ value }: Reply): boolean {
  const { stop, signature } = (value ?? {}) as Partial<SearchResult & CaseReport>;
  return (stop && "report" in stop ? stop.report.signature : signature)?.kind === "timeout";
}

/** Whether this is the reply to a search that has cases left. */
export function isPaused({ value }: Reply): boolean {
  return Boolean((value as Partial<SearchResult> | undefined)?.rest?.length);
}

export function problemOf(thrown: unknown): Problem {
  if (thrown instanceof HookFailure) return { kind: "hook", error: reportError(thrown.thrown) };
  return { kind: thrown instanceof UsageError ? "usage" : "threw", error: reportError(thrown) };
}
