import { formatDiff } from "../value/diff.js";
import { type ErrorReport, headline } from "../value/error.js";
import { formatExplanation } from "../value/explanation.js";
import type { Palette } from "../value/palette.js";
import { indent, inert, oneLine } from "../value/text.js";

const MAX_FRAMES = 8;

export function formatError(error: ErrorReport, paint: Palette): string {
  const { fields, comparison, explanation, excerpt, frames, causes = [] } = error;
  const stack = frames.slice(0, MAX_FRAMES).map(({ name, file, line, column }) => {
    const place = `${file}:${line}:${column}`;
    return paint.dim(inert(`at ${name ? `${name} (${place})` : place}`));
  });
  if (frames.length > MAX_FRAMES) stack.push(paint.dim(`… ${frames.length - MAX_FRAMES} more`));
  const lines = inert(headline(error)).trimEnd().split("\n");
  return [
    explanation ? formatExplanation(explanation, paint) : lines.map((line) => paint.red(line)).join("\n"),
    fields && indent(formatFields(fields, paint)),
    comparison && indent(formatDiff(inert(comparison.expected), inert(comparison.actual), paint)),
    excerpt && indent(formatExcerpt(excerpt, paint)),
    indent(stack.join("\n")),
    ...causes.map((cause) => `${paint.bold("Caused by:")} ${formatError(cause, paint)}`),
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function formatFields(fields: NonNullable<ErrorReport["fields"]>, paint: Palette): string {
  return fields.map(({ name, value }) => `${oneLine(name)}: ${paint.cyan(oneLine(value))}`).join("\n");
}

export function formatExcerpt({ site, firstLine, lines }: NonNullable<ErrorReport["excerpt"]>, paint: Palette): string {
  const width = String(firstLine + lines.length - 1).length;
  return lines
    .flatMap((source, i) => {
      const gutter = `${String(firstLine + i).padStart(width)} │`;
      const text = inert(source).replaceAll("\t", "  ");
      if (firstLine + i !== site.line) return paint.dim(`  ${gutter} ${text}`.trimEnd());
      const lead = " ".repeat(source.slice(0, site.column - 1).replaceAll("\t", "  ").length);
      return [
        `${paint.red(">")} ${gutter} ${text}`,
        `  ${paint.dim(`${" ".repeat(width)} │`)} ${lead}${paint.red("^")}`,
      ];
    })
    .join("\n");
}
