import { fileURLToPath } from "node:url";
import { type Frame, formatSite, isUserFrame, replacePlaces } from "../../../lib/base/stack.js";
import { type Failure, failuresOf, type Outcome } from "../../../lib/engine/result.js";
import { formatOutcome } from "../../../lib/report/outcome.js";
import { formatBest, formatStatistics } from "../../../lib/report/statistics.js";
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
    // The host shows the stack of the first failure alone.
    const site = index > 0 && failuresOf(outcome)[index].errors[0]?.frames.find(isUserFrame);
    const thrown = site ? `\nThrown in ${oneLine(shortSite(site))}` : "";
    const saved = savedTo[index] ? `\nSaved in ${oneLine(savedTo[index])}` : "";
    return `${thrown}${saved}\n\nReproduce:\n  ${oneLine(commandOf(failures[index]))}`;
  };
  const text = formatOutcome({ ...outcome, failure, otherFailures, discardedAt: undefined }, PLAIN, ending);
  return `Property ${outcome.status.replace("-", " ")}.\n\n${text}${failure ? "" : ending(0)}\n`;
}

/** A warning, with its places as the command writes them. A host has mapped them to the source already. */
export function formatWarning(name: string, warning: string): string {
  return `${name}: ${replacePlaces(warning, shortSite)}`;
}

function shortSite(site: Frame): string {
  const path = site.file.startsWith("file:") ? fileURLToPath(site.file) : site.file;
  return formatSite({ ...site, file: portablePath(process.cwd(), path) });
}

/** A host would take frames in a message for the error's stack. */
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
