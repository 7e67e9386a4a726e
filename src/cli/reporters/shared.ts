import { failuresOf } from "../../lib/engine/result.js";
import { formatError } from "../../lib/report/error.js";
import { formatOutcome } from "../../lib/report/outcome.js";
import { PLAIN } from "../../lib/value/palette.js";
import { count, escapeUnit, oneLine } from "../../lib/value/text.js";
import type { PropertyResult, ReportedFailure, RunError, RunReport } from "../../runner/events.js";
import type { Reporter, ReporterOptions } from "./reporter.js";

// What the reporters for machines share.

/** A reporter that needs nothing but the finished report. */
export function atEnd({ write }: ReporterOptions, format: (report: RunReport) => string): Reporter {
  return (event) => {
    if (event.type === "end") write(format(event.report));
  };
}

export function messageOf({ failure, reason }: PropertyResult): string {
  return failure?.message ?? reason ?? "";
}

/** What to say of a property that `maxTime` cut short, lest it be read as a whole run. */
export function stopNoteOf({ stoppedEarly, runs }: PropertyResult): string[] {
  return stoppedEarly ? [`Stopped by maxTime after ${count(runs, "case")}.`] : [];
}

export function outcomeText(result: PropertyResult): string {
  return formatOutcome(result, PLAIN, (index) => reproduceLines(failuresOf(result)[index]));
}

export function reproduceLines({ command }: ReportedFailure): string {
  return `\n\nReproduce:\n  ${oneLine(command)}`;
}

export function errorText({ error }: RunError): string {
  return formatError(error, PLAIN);
}

/** What kept the run from being whole. An interruption is one such thing, lest half a run be read as green. */
export function errorsOf({ errors, interrupted }: RunReport): RunError[] {
  const error = { name: "", message: "The run was interrupted.", frames: [] };
  return interrupted ? [...errors, { file: "", message: error.message, error }] : errors;
}

/** JSON in which no character can act on a terminal or a CI log. */
export function safeJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(
    /[\u007f-\u009f\u2028-\u202e\u2066-\u2069\ufffe\uffff]|#(?=#\[)/g,
    escapeUnit,
  );
}
