import { oneLine } from "../../lib/value/text.js";
import { hasFailed, type PropertyResult, type RunError } from "../../runner/events.js";
import { atEnd, messageOf, safeJson, stopNoteOf, storyOf, storyOfError, troublesOf } from "./plain.js";
import type { Outlet, Reporter } from "./reporter.js";
import { defuse } from "./screen.js";

interface Point {
  ok: boolean;
  title: string;
  skip?: boolean;
  comments?: readonly string[];
  diagnostics?: Record<string, unknown>;
}

export function tap(outlet: Outlet): Reporter {
  return atEnd(outlet, (report) => {
    const points = [...report.properties.map(propertyPoint), ...troublesOf(report).map(errorPoint)];
    const head = ["TAP version 14", `1..${points.length}`, `# seed ${report.seed}`];
    return [...head, ...points.flatMap(formatPoint), ...report.warnings.map(formatWarning), ""].join("\n");
  });
}

function propertyPoint(result: PropertyResult): Point {
  const { file, name, line, status, runs, failure, warnings } = result;
  const title = `${file} > ${name}`;
  const comments = [...stopNoteOf(result).map((note) => `# ${note}`), ...warnings.map(formatWarning)];
  if (!hasFailed(result)) return { ok: true, title, comments, skip: status === "skipped" };
  const { inputs, command } = failure ?? {};
  const otherFailures = result.otherFailures?.map(({ message, inputs, command }) => ({ message, inputs, command }));
  const diagnostics = { status, message: messageOf(result), at: { file, line }, runs, inputs, command, otherFailures };
  return { ok: false, title, comments, diagnostics: { ...diagnostics, report: storyOf(result) } };
}

function errorPoint(error: RunError): Point {
  const title = `${[error.file || "proptest", error.name].filter(Boolean).join(" > ")} could not run`;
  return { ok: false, title, diagnostics: { message: error.message, report: storyOfError(error) } };
}

function formatPoint({ ok, title, skip, diagnostics, comments = [] }: Point, index: number): string[] {
  // A "#" would begin a directive, and a final "{" a subtest.
  const description = oneLine(title)
    .replace(/\{\s*$/, "$&.")
    .replace(/[\\#]/g, "\\$&");
  const line = `${ok ? "ok" : "not ok"} ${index + 1} - ${description}${skip ? " # SKIP" : ""}`;
  if (!diagnostics) return [line, ...comments];
  // JSON is YAML, and has one way to quote.
  const fields = Object.entries(diagnostics).filter(([, value]) => value !== undefined);
  return [line, "  ---", ...fields.map(([key, value]) => `  ${key}: ${safeJson(value)}`), "  ...", ...comments];
}

function formatWarning(warning: string): string {
  return `# Warning: ${defuse(oneLine(warning))}`;
}
