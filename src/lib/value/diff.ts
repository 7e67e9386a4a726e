import { diffArrays } from "diff/lib/diff/array.js";
import type { Palette } from "./palette.js";

const CONTEXT = 3;
const MAX_EDITS = 1000;
const MAX_LINES = 80;

/** The lines in which two printed values differ, with a few around them. */
export function formatDiff(expected: string, actual: string, paint: Palette): string {
  const [before, after] = [expected.split("\n"), actual.split("\n")];
  const changes = diffArrays(before, after, { maxEditLength: MAX_EDITS }) ?? [
    { value: before, removed: true, added: false },
    { value: after, removed: false, added: true },
  ];
  const lines = changes.flatMap(({ value, added, removed }, i) => {
    if (added || removed) return value.map((line) => (added ? paint.red(`+ ${line}`) : paint.green(`- ${line}`)));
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
