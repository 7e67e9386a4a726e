import { Escape } from "../base/brand.js";
import type { Warnings } from "../base/current.js";
import { isSamePrint } from "../value/compare.js";
import { describeState } from "../value/inspect.js";
import { isLate, type Layout, render } from "../value/layout.js";
import { cutStrings, withRuns } from "../value/long-strings.js";
import { Secrets } from "../value/secrets.js";
import { layOut } from "../value/show.js";
import { HIDDEN } from "../value/stand-in.js";

/** The input of a step is the name of its action; of a pick, that of a pool's thing; of a release, the task's title. */
export type InputKind = "argument" | "draw" | "step" | "pick" | "release";

/** One line of a case's steps. A bar of the timeline runs from a "start" to the "release" or "end" with its label. */
export interface Entry {
  kind: InputKind | "note" | "start" | "end";
  /** How many steps of state machines it lies within. */
  depth?: number;
  label?: string;
  /** A value is broken over lines if it is long. */
  text: string;
}

export const isInput = ({ kind }: Entry): boolean => kind !== "note" && kind !== "start" && kind !== "end";

const WIDTH = 80;
const MAX_OUTPUT = 100_000;

/** Thrown to leave a case whose inputs are not the ones expected, or whose body must not run on. */
export class Halt extends Escape {}

/** What happened in a case, as text. Values are printed as they are made, before the body can change them. */
export class Transcript {
  readonly entries: Entry[] = [];
  /** Each argument and then each draw, on one line. */
  readonly inputs: string[] = [];
  output = "";
  depth = 0;
  readonly secrets = new Secrets();
  /** About the values themselves. */
  warnings: Warnings | undefined;
  /** The inputs that hold a generated function, whose table grows as the body runs, by their place in `inputs`. */
  readonly unfinished = new Map<number, Layout>();

  /** The instances whose private state is not printed yet. */
  private readonly unread = new Set<object>();

  /** A getter may change its object, so none is run on a value that the body is about to get. */
  stateOf = (instance: object): string | undefined => void this.unread.add(instance);

  /** Adds the private state of instances to the inputs. `remake` makes them again, into the transcript that it gets. */
  readState(remake: (copy: Transcript) => void): void {
    this.secrets.readState();
    if (this.unread.size === 0) return;
    const copy = new Transcript();
    copy.stateOf = (instance) => {
      const state = describeState(instance);
      // A constant or a member of a pool is not made again, and the body may have changed it.
      return state && this.unread.has(instance) ? `at the end: ${state}` : state;
    };
    remake(copy);
    const [own, read] = [this, copy].map(({ entries }) => entries.filter(isInput));
    for (const [i, text] of copy.inputs.entries()) {
      if (i >= own.length || !isSamePrint(this.textOf(i), copy.textOf(i))) continue;
      [this.inputs[i], own[i].text] = [text, read[i].text];
      const layout = copy.unfinished.get(i);
      if (layout) this.unfinished.set(i, layout);
    }
  }

  private textOf(index: number): string {
    return render(this.unfinished.get(index) ?? this.inputs[index], Number.POSITIVE_INFINITY);
  }

  input(kind: InputKind, value: unknown, label?: string): void {
    const layout = layOut(value, { stateOf: this.stateOf });
    if (isLate(layout)) this.unfinished.set(this.inputs.length, layout);
    this.inputs.push(render(layout, Number.POSITIVE_INFINITY));
    const text = kind === "step" || kind === "pick" ? String(value) : render(layout, WIDTH);
    if (kind === "release") this.add({ kind, label: label ?? String(value), text: "" });
    else this.add({ kind, ...(label !== undefined && { label }), text });
  }

  note(text: string): void {
    this.add({ kind: "note", text });
  }

  add(entry: Entry): void {
    this.entries.push(this.depth > 0 ? { ...entry, depth: this.depth } : entry);
  }

  /** The steps so far, with no hidden value in it. `values` is a transcript that has the same inputs, better printed. */
  print(values: Transcript = this): Pick<Transcript, "inputs" | "entries" | "output"> {
    const { secrets, unfinished } = values;
    const printed = values.entries.filter(isInput);
    const reprint = (index: number, width: number, text = ""): string => {
      const layout = unfinished.get(index);
      if (layout) return secrets.conceal(render(layout, width));
      return printed[index]?.kind === "draw" ? values.concealInput(text) : text;
    };
    let index = -1;
    const entries = this.entries.map((entry) => {
      if (isInput(entry)) index++;
      if (entry.kind !== "argument" && entry.kind !== "draw") return { ...entry, text: secrets.conceal(entry.text) };
      return { ...entry, text: withRuns(reprint(index, WIDTH, printed[index]?.text)) };
    });
    const inputs = values.inputs.map((text, i) => reprint(i, Number.POSITIVE_INFINITY, text));
    return { inputs, entries, output: secrets.conceal(this.output) };
  }

  /** The body may build a generator from a hidden value. A short one is more likely there by chance, and stays. */
  concealInput(text: string): string {
    return text
      .split(HIDDEN)
      .map((part) => this.secrets.conceal(part, true))
      .join(HIDDEN);
  }

  /** Keeps the end of what the case wrote to the console. */
  write(text: string): void {
    this.output += text;
    if (this.output.length > 2 * MAX_OUTPUT) this.output = `…${this.output.slice(-MAX_OUTPUT)}`;
  }
}

const MAX_SUMMARY = 200;

/** The inputs of a case, on one short line. */
export function summarise({ inputs }: Pick<Transcript, "inputs">, max = MAX_SUMMARY): string {
  const text = cutStrings(withRuns(inputs.join(", ")), max);
  return text.length > max ? `${[...text.slice(0, max)].slice(0, -1).join("")}…` : text;
}
