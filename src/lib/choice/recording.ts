import type { Domain } from "./domain.js";
import { Traits } from "./traits.js";

/** Ends the latest span. */
export const END = 0;
/** In an edited recording: a choice or a span that is left to another provider. */
export const GAP = 1;
/** In an edited recording: a number for whichever choice comes next. */
export const ANY_DOMAIN = 2;

/** One step of a case: a choice from a domain, the start of a span with some traits, or one of the above. */
export type Mark = Domain | Traits | typeof END | typeof GAP | typeof ANY_DOMAIN;

interface Place {
  readonly recording: Recording;
  /** Its choices are those from `start` up to `end`. */
  readonly start: number;
  readonly end: number;
  /** Its marks are those from `from` up to `to`. */
  readonly from: number;
  readonly to: number;
  /** Whether it is a frozen span, or lies within one. */
  readonly isFrozen: boolean;
}

export interface Choice extends Place {
  readonly parent: Span;
  readonly domain: Domain;
  readonly value: number;
}

/** The choices that made one value. The root spans the whole case. */
export interface Span extends Place {
  readonly parent: Span | undefined;
  readonly traits: Traits;
  readonly children: readonly Node[];
}

export type Node = Choice | Span;

const ROOT = new Traits();

/**
 * The choices of a case, with their domains and spans. It never changes. It is stored flat, which is quick to copy and
 * to play, and read as a tree, which is built on first use.
 */
export class Recording {
  private tree: { choices: Choice[]; spans: Span[] } | undefined = undefined;

  constructor(
    readonly marks: readonly Mark[],
    /** One for each mark that is a domain, or `ANY_DOMAIN`. */
    readonly values: Float64Array,
  ) {}

  /** In the order in which they were made. */
  get choices(): readonly Choice[] {
    this.tree ??= treeOf(this);
    return this.tree.choices;
  }

  /** Each before those within it. */
  get spans(): readonly Span[] {
    this.tree ??= treeOf(this);
    return this.tree.spans;
  }

  get root(): Span {
    return this.spans[0];
  }
}

export const EMPTY_RECORDING = new Recording([], new Float64Array());

type OpenSpan = Omit<Span, "end" | "to" | "children"> & { end: number; to: number; children: Node[] };

function treeOf(recording: Recording): { choices: Choice[]; spans: Span[] } {
  const { marks, values } = recording;
  const choices: Choice[] = [];
  const spans: Span[] = [];
  // A case that was cut short leaves spans open, and those reach to its end.
  const open = (traits: Traits, parent: Span | undefined, start: number, from: number): OpenSpan => {
    const isFrozen = traits.isFrozen || parent?.isFrozen === true;
    const span = {
      recording,
      start,
      end: values.length,
      from,
      to: marks.length,
      isFrozen,
      parent,
      traits,
      children: [],
    };
    spans.push(span);
    return span;
  };
  let parent = open(ROOT, undefined, 0, 0);
  for (let from = 0, start = 0; from < marks.length; from++) {
    const mark = marks[from];
    if (mark === END && parent.parent) {
      parent.end = start;
      parent.to = from + 1;
      parent = parent.parent as OpenSpan;
    } else if (mark instanceof Traits) {
      const span = open(mark, parent, start, from);
      addChild(parent, span);
      parent = span;
    } else if (typeof mark === "object") {
      const { isFrozen } = parent;
      const value = values[start];
      const choice = { recording, start, end: ++start, from, to: from + 1, isFrozen, parent, domain: mark, value };
      choices.push(choice);
      addChild(parent, choice);
    } else if (mark === ANY_DOMAIN) start++;
  }
  return { choices, spans };
}

/** Most spans have one child, and pushing onto an empty array would make room for seventeen. */
function addChild(parent: OpenSpan, child: Node): void {
  if (parent.children.length === 0) parent.children = [child];
  else parent.children.push(child);
}

export function isSpan(node: Node | undefined): node is Span {
  return node !== undefined && "children" in node;
}

export function contains(span: Span, node: Node): boolean {
  return span.start <= node.start && node.end <= span.end;
}

/** Works something out once for each recording. */
export function perRecording<T>(compute: (recording: Recording) => T): (recording: Recording) => T {
  const results = new WeakMap<Recording, T>();
  return (recording) => {
    if (!results.has(recording)) results.set(recording, compute(recording));
    return results.get(recording) as T;
  };
}
