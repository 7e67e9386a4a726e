import type { Palette } from "../../lib/show/palette.js";
import { count } from "../../lib/show/text.js";
import { hasFailed, keyOf, type RunEvent } from "../../runner/events.js";
import { oneLine } from "./words.js";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const MAX_ROWS = 8;

/** The live lines: what is running now, and how far the run has come. */
export class Progress {
  private readonly active = new Map<string, Extract<RunEvent, { type: "progress" }>>();
  private files = 0;
  private filesDone = 0;
  private done = 0;
  private failed = 0;
  private frame = 0;

  hear(event: RunEvent): void {
    if (event.type === "start") this.files = event.files.length;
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
    const rows = [...this.active.values()].slice(0, MAX_ROWS).map(({ name, phase, runs }) => {
      const state = phase === "shrinking" ? paint.yellow("shrinking") : paint.dim(count(runs, "case"));
      return `  ${spinner} ${oneLine(name)}  ${state}`;
    });
    const failed = this.failed > 0 ? `, ${paint.red(`${this.failed} failed`)}` : "";
    const total = `${this.filesDone} of ${count(this.files, "file")}, ${count(this.done, "property", "properties")} done`;
    return [...rows, paint.dim(total) + failed];
  }
}
