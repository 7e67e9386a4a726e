import { type Failure, failuresOf, type Outcome } from "../../../lib/engine/result.js";
import { formatOutcome } from "../../../lib/report/outcome.js";
import { formatStatistics } from "../../../lib/report/statistics.js";
import { formatBest } from "../../../lib/report/targets.js";
import type { ErrorReport } from "../../../lib/value/error.js";
import { PLAIN } from "../../../lib/value/palette.js";
import { count, indent, oneLine } from "../../../lib/value/text.js";
import { portablePath } from "../../project/root.js";
import { commandLine, escapePattern, hasUsableToken } from "../../project/shell.js";
import type { Host, RunningTest } from "./host.js";
import type { Result } from "./run.js";

/** What there is to say of a run besides its verdict. */
export function formatNotes({ statistics = [], targets = [], stoppedEarly, runs }: Outcome): string {
  const notes = [
    stoppedEarly && `maxTime stopped it after ${count(runs, "case")}.`,
    formatStatistics(statistics, PLAIN),
    ...targets.map((best) => formatBest(best, PLAIN)),
  ];
  return indent(notes.filter(Boolean).join("\n"));
}

/** The report of a property that failed or gave up. `leavesDiff`: the host prints that of the first error. */
export function formatFailed(
  { outcome, savedTo = [] }: Result,
  leavesDiff: boolean,
  commandOf: (failure?: Failure) => string,
): string {
  const failures = failuresOf(outcome).map((each) => ({ ...each, errors: each.errors.map(withoutFrames) }));
  const [failure, ...otherFailures] = failures;
  if (leavesDiff) failure.errors[0].comparison = undefined;
  const ending = (index: number): string => {
    const saved = savedTo[index] ? `\nSaved in ${oneLine(savedTo[index])}` : "";
    return `${saved}\n\nReproduce:\n  ${oneLine(commandOf(failures[index]))}`;
  };
  const story = formatOutcome({ ...outcome, failure, otherFailures, discardedAt: undefined }, PLAIN, ending);
  return `Property ${outcome.status.replace("-", " ")}.\n\n${story}${failure ? "" : ending(0)}\n`;
}

/** A host would take frames in a message for the error's stack, and only it can map them to the source. */
function withoutFrames(error: ErrorReport): ErrorReport {
  return { ...error, frames: [], causes: error.causes?.map(withoutFrames) };
}

/** The command that runs a failure's case in this host, or else its whole run. */
export function reproduceCommand(
  failure: Failure | undefined,
  seed: number,
  host: Host,
  { path, titles }: RunningTest,
): string {
  const file = portablePath(process.cwd(), path).replace(/^-/, "./-");
  const { words, nodeOptions } = host.command(file, `${escapePattern(titles.at(-1) as string)}$`);
  const given = Object.entries(process.env).filter(([name]) => /^PROPTEST_(?!CASE$|SEED$)/.test(name));
  const variables = {
    ...(failure && hasUsableToken(failure) ? { PROPTEST_CASE: failure.token } : { PROPTEST_SEED: String(seed) }),
    ...Object.fromEntries(given),
    ...(nodeOptions && { NODE_OPTIONS: nodeOptions }),
  };
  return commandLine(variables, words);
}
