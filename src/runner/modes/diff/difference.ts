import { withRuns } from "../../../lib/value/long-strings.js";
import { clip, count } from "../../../lib/value/text.js";
import type { Difference } from "../../events.js";
import type { Line } from "../../worker/diff/comparison.js";

export const MAX_LINE = 300;
const MAX_LINES = 6;
/** How much of a long common start is printed. */
const CONTEXT = 40;

type Sides = Omit<Difference, "call">;

/** Keeps the lines that tell the versions apart, if there are any. */
export function differenceOf(before: Line[], after: Line[]): Sides | undefined {
  const runaways = [before, after].filter(([line]) => line?.kind === "runaway").length;
  // Whether a runaway ends as a hang or as a crash is an accident.
  if (runaways === 2) return undefined;
  const [first, second] = [before, after].map((lines) =>
    lines.filter(({ kind }) => runaways === 0 || kind !== "state").map(({ text }) => text),
  );
  while (first.length > 0 && first.at(-1) === second.at(-1)) for (const lines of [first, second]) lines.pop();
  if (first.length + second.length === 0) return undefined;
  const own = (lines: string[], others: string[]): string[] => lines.filter((line, i) => line !== others[i]);
  return { before: own(first, second), after: own(second, first) };
}

/** A few rows for each version, under its name. */
export function printDifference(sides: Sides, revision: string): string[] {
  const [before, after] = [sides.before, sides.after].map((lines) => lines.map((line) => withRuns(line)));
  const width = Math.max(revision.length, "working tree".length) + 2;
  const rows = (label: string, lines: string[], others: string[]): string[] => {
    const more = lines.length > MAX_LINES ? [`… and ${lines.length - MAX_LINES} more`] : [];
    const shown = [...lines.slice(0, MAX_LINES).map((line, i) => shortened(line, others[i])), ...more];
    return (shown.length > 0 ? shown : ["(does not)"]).map((line, i) => (i === 0 ? label : "").padEnd(width) + line);
  };
  return [...rows(revision, before, after), ...rows("working tree", after, before)];
}

/** Cuts a long line so that the place where it parts from `other` is kept. */
function shortened(line: string, other = ""): string {
  let common = 0;
  while (common < line.length && line[common] === other[common]) common++;
  if (Math.max(line.length, other.length) <= MAX_LINE || common <= 3 * CONTEXT) return clip(line, MAX_LINE);
  const gap = `… (${count(common - 2 * CONTEXT, "character")}) …`;
  return line.slice(0, CONTEXT) + gap + clip(line.slice(common - CONTEXT), 3 * CONTEXT);
}
