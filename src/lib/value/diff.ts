import { diffArrays } from "diff/lib/diff/array.js";
import { compareLines, type MarkedLine } from "./line-diff.js";
import { withRuns } from "./long-strings.js";
import type { Palette } from "./palette.js";

/** How wide to print the two sides: narrow, so that most fields get lines of their own. */
export const DIFF_WIDTH = 40;
const CONTEXT = 3;
const MAX_EDITS = 1000;
const MAX_LINES = 80;

/** In a longer line, the difference is hard to find unless it is marked. */
const SHORT_LINE = 44;

/**
 * The lines in which two printed values differ, with a few around them. In long lines the difference is bold, and has
 * carets below it unless `isWrapped`.
 */
export function formatDiff(expected: string, actual: string, paint: Palette, isWrapped = false): string {
  const [before, after] = [expected, actual].map((side) => side.split("\n").map(withRuns));
  const changes = diffArrays(before, after, { maxEditLength: MAX_EDITS }) ?? [
    { value: before, removed: true, added: false },
    { value: after, removed: false, added: true },
  ];
  const lines = changes.flatMap(({ value, added, removed }, i) => {
    if (added || removed) {
      const other = changes[added ? i - 1 : i + 1];
      const partners = (added ? other?.removed : other?.added) ? other.value : [];
      return value.flatMap((line, at) => {
        const marked = at < MAX_LINES ? mark(line, partners[at], added) : [line];
        const text = marked.map((part, n) => (n % 2 === 1 && part ? paint.bold(part) : part)).join("");
        const shown = added ? paint.red(`+ ${text}`) : paint.green(`- ${text}`);
        return added && marked.length > 1 && !isWrapped ? [shown, `  ${paint.red(carets(marked))}`] : [shown];
      });
    }
    const head = i > 0 ? CONTEXT : 0;
    const tail = i < changes.length - 1 ? CONTEXT : 0;
    const elide = value.length > head + tail + 1;
    const kept = elide ? [...value.slice(0, head), "…", ...value.slice(value.length - tail)] : value;
    return kept.map((line) => paint.dim(`  ${line}`));
  });
  const rest = lines.length > MAX_LINES ? [paint.dim(`  … ${lines.length - MAX_LINES} more lines`)] : [];
  return [`${paint.green("- expected")}  ${paint.red("+ actual")}`, "", ...lines.slice(0, MAX_LINES), ...rest].join(
    "\n",
  );
}

function mark(line: string, partner: string | undefined, isAdded: boolean): MarkedLine {
  if (partner === undefined || Math.max(line.length, partner.length) <= SHORT_LINE) return [line];
  return (isAdded ? compareLines(partner, line)?.[1] : compareLines(line, partner)?.[0]) ?? [line];
}

/** The characters that take two columns of a terminal. */
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\p{Emoji_Presentation}]/gu;

/** Points at each part that differs, or at where the other line has more. */
function carets(marked: MarkedLine): string {
  let [line, column] = ["", 0];
  for (const [i, part] of marked.entries()) {
    const width = part.replace(WIDE, "--").length;
    if (i % 2 === 1) line = line.padEnd(column).padEnd(column + Math.max(1, width), "^");
    column += width;
  }
  return line;
}
