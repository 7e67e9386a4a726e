import type { Id, Shape } from "../../../lib/derive/shape.js";

// What a worker is told of one export that `proptest diff` compares. It is plain data.

export type Side = "before" | "after";

/** One thing that can be done with a value: with an export, or with what an earlier operation gave. */
export interface Operation {
  /** A "wait" lets time pass between two others. */
  kind: "call" | "new" | "set" | "wait";
  /** Missing if the value itself is called. */
  member?: string;
  /** The shape of the list of arguments. */
  args: Id;
  /** What can be done with the result. */
  next: Operation[];
}

/** A callback is only meant to look at the parameters that its type declares. */
export type ParameterShape = Shape & { arity?: number };

/** The ways to use an export. */
export interface Usage {
  shapes: ParameterShape[];
  operations: Operation[];
  /** Whether the shapes leave out some inputs, so that no proof may rest on the others. */
  isPartial: boolean;
}

/** What the types of the two versions tell. */
export interface Plan extends Usage {
  name: string;
  /** What the printed calls call it. For a default export, that is the name that it is declared with. */
  callee: string;
  /** For each link of the shapes, where each side finds it: in which version's module, and at which place. */
  links: Record<Side, [Side, number]>[];
  /** The members that are not compared, by class: private ones, and those of one version alone. */
  hidden: Record<string, string[]>;
  /** The classes that only one version has, whose names are not compared. */
  renamed: string[];
}

export interface Comparison extends Plan {
  /** The top of each version's tree. A path into the old one counts as the same path into the new. */
  folders: Record<Side, string>;
  allowIo: boolean;
  /** The file in which workers note what the cases reached, one thing on a line: a mark's number, or a `Milestone`. */
  log: string;
  /** Tells this export's milestones from those of others. */
  id: number;
  /** Set to compare nothing, and only note the arguments of a case or what one version does with them. */
  shows?: Side | "inputs";
}

/**
 * What some case of an export came to. "compared": both versions finished. "returned": a call did not throw.
 * "unfinished": neither version finished. "marked": changed code ran. "opaque": a result held code or state that could
 * not be compared.
 */
export type Milestone = "compared" | "returned" | "unfinished" | "marked" | "opaque";

/** One line of a report. A "state" is how a version leaves an object, and a "runaway" is a hang or a crash. */
export interface Line {
  kind: "input" | "event" | "state" | "runaway";
  text: string;
}

/** Lines leave the worker as the notes of a case. */
export function noteOf({ kind, text }: Line): string {
  return `${kind} ${text}`;
}

export function lineOf(note: string): Line {
  const space = note.indexOf(" ");
  return { kind: note.slice(0, space) as Line["kind"], text: note.slice(space + 1) };
}

/** The name in the signature of a hang that is known to be one version's alone. */
export const ONE_SIDED = "one version";

/** A case may run each version for its whole time, and has to end before the engine's timeout even so. */
export const TIMEOUTS_IN_CASE = 2.5;

/** What a bundle exports for each version. */
export interface Version {
  subject: unknown;
  links: (() => unknown)[];
}
