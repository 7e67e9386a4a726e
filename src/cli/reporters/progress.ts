import type { Palette } from "../../lib/value/palette.js";
import { count, oneLine } from "../../lib/value/text.js";
import { type FuzzStatus, hasFailed, keyOf, type RunEvent } from "../../runner/events.js";
import { duration } from "./duration.js";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const MAX_ROWS = 8;

const STATUS_MS = { first: 2000, most: 60_000 };

function describeProgress(runs: number, fuzz: FuzzStatus | undefined): string {
  if (!fuzz) return count(runs, "case");
  const { casesPerSecond, branches, sinceNewBranchMs } = fuzz;
  const reached = `${count(branches, "branch", "branches")}, last new ${duration(sinceNewBranchMs)} ago`;
  return `${count(runs, "case")}, ${count(casesPerSecond, "case")}/s, ${reached}`;
}

/** Where lines cannot be redrawn, as in a CI log, a fuzz run tells how it stands at growing intervals. */
export function fuzzLog(print: (line: string) => void): (event: RunEvent) => void {
  const due = new Map<string, { at: number; interval: number }>();
  return (event) => {
    if (event.type !== "progress" || event.phase !== "running" || !event.fuzz) return;
    const now = performance.now();
    const last = due.get(keyOf(event));
    if (last && now < last.at) return;
    const interval = last ? Math.min(2 * last.interval, STATUS_MS.most) : STATUS_MS.first;
    due.set(keyOf(event), { at: now + interval, interval });
    if (last) print(`fuzzing ${oneLine(event.name)}: ${describeProgress(event.runs, event.fuzz)}`);
  };
}

/** The live lines: what is running now, and how far the run has come. */
export class Progress {
  private readonly active = new Map<string, Extract<RunEvent, { type: "progress" }>>();
  /** The files that workers have yet to list. */
  private readonly loading = new Set<string>();
  private files = 0;
  private filesDone = 0;
  private done = 0;
  private failed = 0;
  private frame = 0;

  handle(event: RunEvent): void {
    if (event.type === "declared" || event.type === "file") this.loading.delete(event.file);
    if (event.type === "busy") this.loading.add(event.file);
    else if (event.type === "start") this.files = event.files.length;
    else if (event.type === "file") this.filesDone++;
    else if (event.type === "progress") this.active.set(keyOf(event), event);
    else if (event.type === "property") {
      this.active.delete(keyOf(event.result));
      this.done++;
      if (hasFailed(event.result)) this.failed++;
    }
  }

  render(paint: Palette): string[] {
    const spinner = paint.cyan(SPINNER[this.frame++ % SPINNER.length]);
    const rows = [...this.active.values()].map(({ name, phase, runs, fuzz }) => {
      const state = phase === "shrinking" ? paint.yellow("shrinking") : paint.dim(describeProgress(runs, fuzz));
      return `  ${spinner} ${oneLine(name)}  ${state}`;
    });
    for (const file of this.loading) rows.push(`  ${spinner} ${oneLine(file)}`);
    const failed = this.failed > 0 ? `, ${paint.red(`${this.failed} failed`)}` : "";
    const total = `${this.filesDone} of ${count(this.files, "file")}, ${count(this.done, "property", "properties")} done`;
    return [...rows.slice(0, MAX_ROWS), paint.dim(total) + failed];
  }
}
