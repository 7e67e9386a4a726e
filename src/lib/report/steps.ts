import type { Entry } from "../case/transcript.js";
import { ANY_VALUE } from "../case/value-tree.js";
import type { Palette } from "../value/palette.js";
import { indent, inert } from "../value/text.js";

const MAX_CALL = 80;
const MAX_EVENT = 160;
const MAX_LANES = 16;

/** What a case did, in order: its arguments, draws and notes, numbered steps, and the timeline of a race. */
export function formatEntries(given: readonly (Entry & { marked?: string })[], paint: Palette): string {
  const entries = given.map((entry) => (entry.marked ? { ...entry, text: entry.marked } : entry));
  const lastArgument = entries.findLastIndex(({ kind }) => kind === "argument");
  const stepWidth = String(entries.filter(({ kind }) => kind === "step").length).length;
  const value = (text: string): string =>
    inert(text)
      .split(ANY_VALUE)
      .map((part) => part.replace(/.+/g, (line) => paint.cyan(line)))
      .join(paint.dim(ANY_VALUE));
  const timeline = new Timeline(entries);
  /** The arguments of each task, which its end repeats before the result. */
  const calls = new Map<string | undefined, string>();
  const steps: number[] = [];
  const lines: string[] = [];
  let draws = 0;
  for (let i = 0; i < entries.length; i++) {
    const entry = entries[i];
    const { kind, label, text, depth = 0 } = entry;
    const add = (line: string): void => void lines.push(indent(line, " ".repeat(depth * (stepWidth + 2))));
    // With their commas, the arguments can be pasted into a call or into `examples`.
    if (kind === "argument") add(value(text) + (i < lastArgument ? "," : ""));
    else if (kind === "step") {
      const args = argumentsOf(entries, i);
      i += args.length;
      steps[depth] = (steps[depth] ?? 0) + 1;
      steps.length = depth + 1;
      const number = paint.dim(`${String(steps[depth]).padStart(stepWidth)}.`);
      const list = args.map((arg) => (arg.label === undefined ? "" : `${inert(arg.label)} = `) + value(arg.text));
      add(`${number} ${inert(text)}(${list.join(", ")})${label ? paint.dim(` // ${label}`) : ""}`);
    } else if (isEvent(entry)) {
      if (timeline.beginsAt === i) add(paint.bold("Timeline:"));
      const event = shorten(text);
      if (kind === "start") calls.set(label, event);
      const call = calls.get(label) ?? "";
      const end = event.startsWith(call) ? call.length : 0;
      add(paint.dim(timeline.draw(entry)) + inert((label ?? "") + event.slice(0, end)) + value(event.slice(end)));
    } else {
      const line =
        kind === "note"
          ? inert(text).replace(/^.*/gm, (each) => paint.dim(`// ${each}`))
          : `${inert(label ?? `draw ${++draws}`)} = ${value(text)}`;
      if (kind !== "note" && label !== undefined) draws++;
      add(indent(line, timeline.isBusy ? paint.dim(timeline.draw(entry)) : ""));
    }
  }
  return lines.join("\n");
}

function isEvent({ kind }: Entry): boolean {
  return kind === "start" || kind === "release" || kind === "end";
}

/** Keeps both ends: a call's first arguments and its result. Cut here, after hidden values have been concealed. */
function shorten(text: string): string {
  const chars = [...text];
  if (chars.length <= MAX_EVENT) return text;
  return `${chars.slice(0, MAX_EVENT / 2).join("")}…${chars.slice(-MAX_EVENT / 2).join("")}`;
}

/** The draws with which the step at `at` begins, if they fit on its line. */
function argumentsOf(entries: readonly Entry[], at: number): Entry[] {
  const depth = (entries[at].depth ?? 0) + 1;
  let end = at + 1;
  while (["draw", "pick"].includes(entries[end]?.kind) && entries[end].depth === depth) end++;
  const draws = entries.slice(at + 1, end);
  const line = draws.map(({ label = "", text }) => label + text).join(", ");
  return line.length > MAX_CALL || line.includes("\n") ? [] : draws;
}

/** Draws a bar from each task's start to its release, so that overlaps can be seen. */
class Timeline {
  readonly beginsAt: number;
  /** The task in each column. */
  private readonly columns: (string | undefined)[] = [];
  private readonly width: number;

  constructor(entries: readonly Entry[]) {
    this.beginsAt = entries.findIndex(isEvent);
    for (const entry of entries) this.place(entry);
    this.width = Math.min(this.columns.length, MAX_LANES);
    this.columns.length = 0;
  }

  get isBusy(): boolean {
    return this.columns.some((task) => task !== undefined);
  }

  /** The margin of the next entry. Tasks that find no free column share the last. */
  draw(entry: Entry): string {
    const column = Math.min(this.place(entry), this.width - 1);
    const mark = entry.kind === "start" ? "┌ " : "└ ";
    return Array.from({ length: this.width }, (_, i) => (i === column ? mark : this.columns[i] ? "│ " : "  ")).join("");
  }

  private place(entry: Entry): number {
    if (!isEvent(entry)) return -1;
    const { columns } = this;
    const { kind, label } = entry;
    const found = columns.indexOf(kind === "start" ? undefined : label);
    const column = found < 0 && kind === "start" ? columns.length : found;
    if (column >= 0) columns[column] = kind === "start" ? label : undefined;
    return column;
  }
}
