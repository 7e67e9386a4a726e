import { render } from "../show/layout.js";
import { layOut } from "../show/value.js";

/** One line of a case's story. */
export interface Entry {
  kind: "argument" | "draw" | "note";
  label?: string;
  /** A value is broken over lines if it is long. */
  text: string;
}

const WIDTH = 80;
const MAX_OUTPUT = 100_000;

/** Thrown to leave a case whose inputs are not the ones expected, or whose body must not run on. */
export class Halt {}

/** What happened in a case, as text. Values are printed as they are made, before the body can change them. */
export class Transcript {
  readonly entries: Entry[] = [];
  /** Each argument and then each draw, on one line. */
  readonly inputs: string[] = [];
  output = "";

  input(kind: "argument" | "draw", value: unknown, label?: string): void {
    const layout = layOut(value);
    this.inputs.push(render(layout, Number.POSITIVE_INFINITY));
    this.entries.push({ kind, ...(label !== undefined && { label }), text: render(layout, WIDTH) });
  }

  note(text: string): void {
    this.entries.push({ kind: "note", text });
  }

  /** Keeps the end of what the case wrote to the console. */
  write(text: string): void {
    this.output += text;
    if (this.output.length > 2 * MAX_OUTPUT) this.output = `…${this.output.slice(-MAX_OUTPUT)}`;
  }
}
