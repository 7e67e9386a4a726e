import type { PlainSettings } from "../../lib/engine/settings.js";
import { headline } from "../../lib/value/error.js";
import type { Palette } from "../../lib/value/palette.js";
import { indent, inert, oneLine } from "../../lib/value/text.js";
import { keyOf, type PropertyName, type RunEvent } from "../../runner/events.js";
import type { Screen } from "./screen.js";

/** Prints each property's settings, cases and shrink steps. It relies on properties running one at a time. */
export class DebugLog {
  private readonly settings = new Map<string, PlainSettings>();
  private current = "";
  private counts = { case: 0, shrink: 0 };

  constructor(
    private readonly screen: Screen,
    private readonly paint: Palette,
  ) {}

  handle(event: RunEvent): void {
    const { paint } = this;
    if (event.type === "declared") this.settings.set(keyOf(event), event.settings);
    if (event.type === "progress" || event.type === "detail") this.introduce(event);
    if (event.type !== "detail") return;

    const { phase, report } = event;
    const marks = {
      passed: paint.green("✓"),
      failed: paint.red("✗"),
      discarded: paint.dim("-"),
      stale: paint.yellow("?"),
    };
    const number = `${phase} ${++this.counts[phase]}`.padEnd(10);
    const title = phase === "shrink" ? paint.magenta(`↓ ${number}`) : `${marks[report.status]} ${paint.dim(number)}`;
    const remark = report.status === "discarded" || report.status === "stale" ? paint.dim(` (${report.status})`) : "";
    const lines = [`  ${title} ${paint.cyan(oneLine(report.inputs.join(", ")))}${remark}`];
    if (phase === "case") {
      const notes = report.entries.filter(({ kind }) => kind === "note").map(({ text }) => `// ${text}`);
      const said = inert([...notes, report.output].join("\n")).split("\n");
      lines.push(...said.filter(Boolean).map((line) => indent(paint.dim(line), "      ")));
      lines.push(...report.errors.map((error) => `      ${paint.red(inert(headline(error)).split("\n")[0])}`));
    }
    this.screen.print(lines.join("\n"));
  }

  private introduce(property: PropertyName): void {
    const { paint } = this;
    if (keyOf(property) === this.current) return;
    this.current = keyOf(property);
    this.counts = { case: 0, shrink: 0 };
    const { seed, ...others } = this.settings.get(this.current) as PlainSettings;
    const settings = Object.entries({ seed, ...others });
    const pairs = settings.map(([name, value]) => `${paint.dim(name)} ${paint.yellow(String(value))}`);
    const rows = [pairs.slice(0, 5), pairs.slice(5)].map((row) => `  ${row.join("  ")}`);
    this.screen.print(
      [`\n${paint.bold(oneLine(property.name))}  ${paint.dim(oneLine(property.file))}`, ...rows, ""].join("\n"),
    );
  }
}
