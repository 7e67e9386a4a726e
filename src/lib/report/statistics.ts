import type { Row, Table } from "../case/statistics/table.js";
import type { BestScore } from "../case/targets.js";
import type { Palette } from "../value/palette.js";
import { count, indent, isShortOf, oneLine, percentage } from "../value/text.js";

const MAX_ROWS = 20;
const BAR_WIDTH = 10;

export function formatStatistics(tables: readonly Table[], paint: Palette): string {
  return tables.flatMap((table) => formatTable(table, paint) || []).join("\n");
}

/** What the percentages of a table are of. */
export function describeTotal({ kind, total }: Table): string {
  return kind === "table" ? count(total, "entry", "entries") : count(total, kind === "actions" ? "step" : "case");
}

/** Nothing for the row of a label. */
export function describeAction({ count: ran, skipped }: Row): string | undefined {
  if (skipped === undefined) return undefined;
  return count(ran, "ran", "ran") + (skipped > 0 ? `, ${count(skipped, "skipped", "skipped")}` : "");
}

function formatTable(table: Table, paint: Palette): string {
  const { kind, name = "", total, rows, others } = table;
  const shown = rows.filter((row, i) => i < MAX_ROWS || row.required !== undefined);
  const lines = shown.map((row) => {
    const { label, percent, required } = row;
    const [barColour, noteColour] = isShortOf(percent, required)
      ? [paint.yellow, paint.yellow]
      : [paint.cyan, paint.dim];
    const remark = required === undefined ? describeAction(row) : `needs ${required}%`;
    const note = remark ? noteColour(`  ${remark}`) : "";
    return `${percentage(percent, required).padStart(6)} ${barColour(bar(percent))} ${oneLine(label)}${note}`;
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
  const title = kind === "collected" ? "Collected" : `${oneLine(name)} (${describeTotal(table)})`;
  return kind === "labels" ? lines.join("\n") : `${paint.dim(`${title}:`)}\n${indent(lines.join("\n"))}`;
}

function bar(percent: number): string {
  const eighths = Math.ceil((percent * BAR_WIDTH * 8) / 100);
  return ("█".repeat(eighths >> 3) + " ▏▎▍▌▋▊▉"[eighths % 8].trim()).padEnd(BAR_WIDTH);
}

export function formatBest({ label, score, inputs }: BestScore, paint: Palette): string {
  const best = `${paint.dim(`best ${oneLine(label) || "score"}:`)} ${score}`;
  return inputs.length > 0 ? `${best}${paint.dim(`, at ${oneLine(inputs.join(", ").replace(/\n\s*/g, " "))}`)}` : best;
}
