import type { Palette } from "./palette.js";
import { count, indent, oneLine } from "./text.js";

/** How often each of some labels occurred. */
export interface Table {
  /** "labels" come from `t.label`, `t.classify` and `t.cover`, "collected" from `t.collect`, a "table" from `t.tabulate`. */
  kind: "labels" | "collected" | "table";
  /** Of a "table". */
  name?: string;
  /** What the percentages are of: the entries of a "table", and otherwise the cases. */
  total: number;
  /** The commonest first. */
  rows: Row[];
  /** The occurrences of labels past the 1,000 that a table keeps apart. */
  others: number;
}

export interface Row {
  label: string;
  count: number;
  percent: number;
  /** The percentage that `t.cover` or `t.coverTable` asked for. */
  required?: number;
}

const MAX_ROWS = 20;
const BAR_WIDTH = 10;

export function formatStatistics(tables: readonly Table[], paint: Palette): string {
  return tables.flatMap((table) => formatTable(table, paint) || []).join("\n");
}

function formatTable({ kind, name = "", total, rows, others }: Table, paint: Palette): string {
  const shown = rows.filter((row, i) => i < MAX_ROWS || row.required !== undefined);
  const lines = shown.map(({ label, percent, required }) => {
    const [barColour, noteColour] = percent < (required ?? 0) ? [paint.yellow, paint.yellow] : [paint.cyan, paint.dim];
    const note = required === undefined ? "" : noteColour(`  needs ${required}%`);
    return `${percentage(percent).padStart(6)} ${barColour(bar(percent))} ${oneLine(label)}${note}`;
  });
  const hidden = rows.length - shown.length;
  const rest = shown.reduce(
    (sum, row) => sum - row.count,
    rows.reduce((sum, row) => sum + row.count, others),
  );
  if (rest > 0) {
    const labels = `${others > 0 ? "over " : ""}${count(hidden, "other")}`;
    lines.push(paint.dim(`${percentage((100 * rest) / total).padStart(6)} ${" ".repeat(BAR_WIDTH)} ${labels}`));
  }
  const title = kind === "table" ? `${oneLine(name)} (${count(total, "entry", "entries")})` : "Collected";
  return kind === "labels" ? lines.join("\n") : `${paint.dim(`${title}:`)}\n${indent(lines.join("\n"))}`;
}

/** Never rounds to none or to all what was not so. */
export function percentage(percent: number): string {
  if (percent > 0 && percent < 0.05) return "<0.1%";
  return percent < 100 && percent >= 99.95 ? ">99.9%" : `${percent.toFixed(1)}%`;
}

function bar(percent: number): string {
  const eighths = Math.ceil((percent * BAR_WIDTH * 8) / 100);
  return ("█".repeat(eighths >> 3) + " ▏▎▍▌▋▊▉"[eighths % 8].trim()).padEnd(BAR_WIDTH);
}
