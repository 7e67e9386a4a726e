import { groupBy } from "../../lib/base/group.js";
import { escapeUnit, inert } from "../../lib/value/text.js";
import { hasFailed, type PropertyResult, type RunError, type RunReport } from "../../runner/events.js";
import type { Reporter, ReporterOptions } from "./reporter.js";
import { atEnd, errorsOf, errorText, messageOf, outcomeText, stopNoteOf } from "./shared.js";

export function junit(options: ReporterOptions): Reporter {
  return atEnd(options, (report) => `<?xml version="1.0" encoding="UTF-8"?>\n${suites(report)}\n`);
}

function suites(report: RunReport): string {
  const allErrors = errorsOf(report);
  const resultsIn = groupBy(report.properties, ({ file }) => file);
  const errorsIn = groupBy(allErrors, ({ file }) => file);
  // The run's own suite has no file.
  const files = new Set([...resultsIn.keys(), ...errorsIn.keys(), ...(report.warnings.length > 0 ? [""] : [])]);
  const children = Array.from(files, (file) => {
    const [results, errors] = [resultsIn.get(file) ?? [], errorsIn.get(file) ?? []];
    const seed = element("properties", {}, [element("property", { name: "seed", value: report.seed })]);
    const ms = results.reduce((sum, { durationMs }) => sum + durationMs, 0);
    const cases = [...results.map(testCase), ...errors.map(errorCase), ...warningsOf(file ? [] : report.warnings)];
    return element("testsuite", { name: file || "proptest", ...totals(results, errors, ms) }, [seed, ...cases]);
  });
  return element(
    "testsuites",
    { name: "proptest", ...totals(report.properties, allErrors, report.durationMs) },
    children,
  );
}

function totals(results: readonly PropertyResult[], errors: readonly RunError[], ms: number): Record<string, number> {
  return {
    tests: results.length + errors.length,
    failures: results.filter(hasFailed).length,
    errors: errors.length,
    skipped: results.filter(({ status }) => status === "skipped").length,
    time: ms / 1000,
  };
}

function testCase(result: PropertyResult): string {
  const { file, name, line, status, durationMs, warnings } = result;
  return element("testcase", { name, classname: file, file, line, time: durationMs / 1000 }, [
    ...(status === "skipped" ? [element("skipped", { message: result.reason })] : []),
    ...(hasFailed(result)
      ? [element("failure", { type: status, message: messageOf(result) }, outcomeText(result))]
      : []),
    ...stopNoteOf(result).map((note) => element("system-out", {}, note)),
    ...warningsOf(warnings),
  ]);
}

function warningsOf(warnings: readonly string[]): string[] {
  const text = warnings.map((warning) => `Warning: ${warning}`).join("\n");
  return text ? [element("system-err", {}, text)] : [];
}

function errorCase(error: RunError): string {
  const attributes = { name: `${error.name ?? (error.file || "proptest")} could not run`, classname: error.file };
  return element("testcase", attributes, [element("error", { message: error.message }, errorText(error))]);
}

function element(
  tag: string,
  attributes: Record<string, string | number | undefined>,
  content: string | string[] = [],
): string {
  const pairs = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const open = tag + pairs.map(([name, value]) => ` ${name}="${escapeXml(String(value), /["\n\t]/g)}"`).join("");
  if (typeof content === "string") return `<${open}>${escapeXml(content, /:(?=:)/g)}</${tag}>`;
  return content.length === 0 ? `<${open}/>` : [`<${open}>`, ...content, `</${tag}>`].join("\n");
}

/** XML cannot hold control characters or lone surrogates at all, so they are spelt out. `::` and `##[` are CI commands. */
function escapeXml(text: string, more: RegExp): string {
  const asEntity = (char: string): string => `&#${char.charCodeAt(0)};`;
  return inert(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, escapeUnit)
    .replace(/[&<>]|(?<=##)\[/g, asEntity)
    .replace(more, asEntity);
}
