import type { Layout } from "./layout.js";
import { printers } from "./show.js";

/** One value that was drawn for a report. */
export interface Drawn {
  value: unknown;
  /** What is printed in its place: the value itself, unless `show` or `hidden` reaches into it. */
  printed: unknown;
  hasSecret: boolean;
  /** The generated functions that went into it, as they are printed. */
  functions?: readonly unknown[];
}

/** An object that prints as `print` says. */
export function standIn(print: () => Layout): object {
  const object = {};
  printers.set(object, print);
  return object;
}

export const HIDDEN = "undefined /* hidden */";

/** A new stand-in each time, so that those of two keys do not merge. */
export function hiddenValue(): object {
  return standIn(() => HIDDEN);
}
