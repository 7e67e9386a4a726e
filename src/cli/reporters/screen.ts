import { cutLine } from "../terminal.js";
import type { ReporterOptions } from "./reporter.js";

const REDRAW_MS = 100;

/** GitHub Actions obeys a line that starts with `::`, however far indented, and `##[` anywhere. */
export function escapeCiCommands(text: string): string {
  return text.replace(/^((?:[^\S\n]|\p{Cc}\[[\d;]*m)*)::/gmu, "$1\\::").replaceAll("##[", "##\\[");
}

/** Prints lines cut to width, and on a terminal keeps a few live lines below them. */
export class Screen {
  private shown = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly options: Pick<ReporterOptions, "write" | "terminal" | "maxLine">) {}

  print(text: string): void {
    const lines = escapeCiCommands(text)
      .split("\n")
      .map((line) => cutLine(line, this.options.maxLine));
    this.printWhole(lines.join("\n"));
  }

  /** For what must be read to its end, as a warning must, which says last what to do. */
  printUncut(text: string): void {
    this.printWhole(escapeCiCommands(text));
  }

  printWhole(text: string): void {
    this.options.write(`${this.erase()}${text}\n`);
  }

  /** Redraws what `render` gives, from now until `stopLive`. Does nothing where there is no terminal. */
  startLive(render: () => string[]): void {
    const { terminal, write, maxLine } = this.options;
    if (!terminal) return;
    this.timer = setInterval(() => {
      // A line that wrapped could not be erased.
      const lines = render().map((line) => `${cutLine(line, Math.min(maxLine, (terminal.columns || 80) - 1))}\n`);
      write(this.erase() + lines.join(""));
      this.shown = lines.length;
    }, REDRAW_MS).unref();
  }

  stopLive(): void {
    clearInterval(this.timer);
    this.options.write(this.erase());
  }

  private erase(): string {
    const { shown } = this;
    this.shown = 0;
    return shown > 0 ? `\u001b[${shown}A\r\u001b[J` : "";
  }
}
