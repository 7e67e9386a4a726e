import { oneLine } from "../../lib/value/text.js";
import { hasFailed, type PropertyResult, type RunError } from "../../runner/events.js";
import type { Reporter, ReporterOptions } from "./reporter.js";
import { escapeCiCommands } from "./screen.js";
import { atEnd, errorsOf, errorText, messageOf, outcomeText, safeJson, stopNoteOf } from "./shared.js";

interface Point {
  ok: boolean;
  title: string;
  skip?: { reason?: string };
  comments?: readonly string[];
  diagnostics?: Record<string, unknown>;
}

export function tap(options: ReporterOptions): Reporter {
  return atEnd(options, (report) => {
    const points = [...report.properties.map(propertyPoint), ...errorsOf(report).map(errorPoint)];
    const head = ["TAP version 14", `1..${points.length}`, `# seed ${report.seed}`];
    return [...head, ...points.flatMap(formatPoint), ...report.warnings.map(formatWarning), ""].join("\n");
  });
}

function propertyPoint(result: PropertyResult): Point {
  const { file, name, line, status, runs, failure, reason, warnings } = result;
  const title = `${file} > ${name}`;
  const comments = [...stopNoteOf(result).map((note) => `# ${note}`), ...warnings.map(formatWarning)];
  if (!hasFailed(result)) return { ok: true, title, comments, skip: status === "skipped" ? { reason } : undefined };
  const { inputs, command } = failure ?? {};
  const otherFailures = result.otherFailures?.map(({ message, inputs, command }) => ({ message, inputs, command }));
  const diagnostics = { status, message: messageOf(result), at: { file, line }, runs, inputs, command, otherFailures };
  return { ok: false, title, comments, diagnostics: { ...diagnostics, report: outcomeText(result) } };
}

function errorPoint(error: RunError): Point {
  const title = `${[error.file || "proptest", error.name].filter(Boolean).join(" > ")} could not run`;
  return { ok: false, title, diagnostics: { message: error.message, report: errorText(error) } };
}

function formatPoint({ ok, title, skip, diagnostics, comments = [] }: Point, index: number): string[] {
  const directive = skip ? ` # SKIP ${escapeTap(skip.reason ?? "")}`.trimEnd() : "";
  const line = `${ok ? "ok" : "not ok"} ${index + 1} - ${escapeTap(title)}${directive}`;
  if (!diagnostics) return [line, ...comments];
  // JSON is YAML, and has one way to quote.
  const fields = Object.entries(diagnostics).filter(([, value]) => value !== undefined);
  return [line, "  ---", ...fields.map(([key, value]) => `  ${key}: ${safeJson(value)}`), "  ...", ...comments];
}

/** A "#" would begin a directive, and a final "{" a subtest. */
function escapeTap(text: string): string {
  return oneLine(text)
    .replace(/\{\s*$/, "$&.")
    .replace(/[\\#]/g, "\\$&");
}

function formatWarning(warning: string): string {
  return `# Warning: ${escapeCiCommands(oneLine(warning))}`;
}
