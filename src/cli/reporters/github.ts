import { join } from "node:path";
import { failuresOf } from "../../lib/engine/result.js";
import { formatFailures, formatOutcome } from "../../lib/report/outcome.js";
import { PLAIN } from "../../lib/value/palette.js";
import { inert } from "../../lib/value/text.js";
import { hasFailed, type PropertyResult, type RunReport } from "../../runner/events.js";
import { findProject, portablePath } from "../../runner/project/root.js";
import { rangesOf } from "./diff.js";
import { pretty } from "./pretty.js";
import type { Reporter, ReporterOptions } from "./reporter.js";
import { errorsOf, errorText, reproduceLines } from "./shared.js";

/** GitHub shows no more of an annotation's message. */
const MAX_MESSAGE = 4096;
const GAP = "\n… (the log has the rest)\n";

/** The pretty report, followed by workflow commands that put each failure on its line in a pull request. */
export function github(options: ReporterOptions): Reporter {
  // The log shows annotations too, and a warning is given once.
  const log = pretty(options, false);
  return (event) => {
    log(event);
    if (event.type === "end") options.write(annotations(event.report).join(""));
  };
}

function annotations(report: RunReport): string[] {
  const { root } = findProject(process.cwd());
  const fromWorkspace = (file: string): string =>
    file && portablePath(process.env.GITHUB_WORKSPACE ?? root, join(root, file));
  return [
    ...report.properties.flatMap((result) => {
      const place = { file: fromWorkspace(result.file), line: result.line, title: result.name };
      const warnings = result.warnings.map((warning) => command("warning", place, fit(warning)));
      const errors = hasFailed(result)
        ? failureMessages(result).map((message) => command("error", place, message))
        : [];
      const notices =
        report.diff && result.reason ? [command("notice", place, fit(`Not compared. ${result.reason}`))] : [];
      return [...errors, ...warnings, ...notices];
    }),
    ...(report.diff ? rangesOf(report.diff) : []).flatMap(({ file, from, to, isRemoved }) => {
      const place = { file: fromWorkspace(file), line: from, endLine: to, title: "proptest diff" };
      return isRemoved ? [] : command("warning", place, "No input reached this change.");
    }),
    ...errorsOf(report).map((runError) => {
      const { file, line } = runError.error.excerpt?.site ?? { file: runError.file };
      return command(
        "error",
        { file: fromWorkspace(file), line, title: "proptest could not run" },
        fit(errorText(runError)),
      );
    }),
    ...report.warnings.map((warning) => command("warning", { title: "proptest" }, fit(warning))),
  ];
}

/** One for each failure. */
function failureMessages(result: PropertyResult): string[] {
  if (!result.failure) return [fit(formatOutcome(result, PLAIN))];
  return formatFailures(result, PLAIN).map((text, i) => fit(text, reproduceLines(failuresOf(result)[i])));
}

/** Cuts the middle out of a text, since the inputs come first and the error last, and leaves room for `ending`. */
function fit(text: string, ending = ""): string {
  const whole = inert(text);
  if (whole.length + ending.length <= MAX_MESSAGE) return whole + ending;
  const half = (MAX_MESSAGE - GAP.length - ending.length) >> 1;
  // A command that is cut would run something else.
  if (half <= 0) return fit(text, "\n\nReproduce: see the log, since the command is too long for an annotation.");
  const [head, tail] = [whole.slice(0, half), whole.slice(-half)].map((part) => part.replace(/^\p{Cs}|\p{Cs}$/gu, ""));
  return head + GAP + tail + ending;
}

function command(level: string, place: Record<string, string | number | undefined>, message: string): string {
  const encode = (text: string, special: RegExp): string => inert(text).replace(special, encodeURIComponent);
  const pairs = Object.entries(place).flatMap(([key, value]) =>
    value ? `${key}=${encode(String(value), /[%\n:,]/g)}` : [],
  );
  return `::${level} ${pairs.join(",")}::${encode(message, /[%\n]/g)}\n`;
}
