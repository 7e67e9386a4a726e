import type { Domain } from "../choice/domain.js";

/** Ends the latest span. */
export const CLOSE = 0;
/** Begins an element of a list. With nothing after it, the element is drawn at random. */
export const ITEM = 1;
/** Ends a list. */
export const STOP = 2;
/** A choice or a span that is to be drawn at random. */
export const HOLE = 3;
/** A number for whichever choice comes next. */
export const LOOSE = 4;

/** What stands at one place of a tape: a choice from a domain, the start of a span of some kind, or one of the above. */
export type Mark = Domain | string | typeof CLOSE | typeof ITEM | typeof STOP | typeof HOLE | typeof LOOSE;

export interface List {
  /** The kind of the span that holds it. */
  readonly kind: string;
  /** Where each element begins, and last where the list ends. */
  readonly edges: number[];
  /** How many numbers and characters it is the innermost list of. */
  numbers: number;
}

export interface Layout {
  /** The places of the choices that could have gone another way. */
  readonly choices: number[];
  /** Those among them that are numbers or characters. */
  readonly numbers: number[];
  /** For each of `numbers`, the innermost list that holds it. */
  readonly homes: (List | undefined)[];
  readonly spans: { kind: string; start: number; end: number }[];
  readonly lists: List[];
}

/**
 * The choices of a case with its structure marked, in two flat arrays, which are far quicker to copy and edit than a
 * tree. A tape never changes. Any tape can be played, and gives values that are valid for their generators.
 */
export class Tape {
  constructor(
    readonly marks: readonly Mark[],
    readonly values: readonly number[],
    private known?: Layout,
  ) {}

  static of(...marks: Mark[]): Tape {
    return new Tape(
      marks,
      marks.map(() => 0),
    );
  }

  /** The elements of a list of characters or bytes. */
  static text(codes: readonly number[]): Tape {
    const marks: Mark[] = [];
    const values: number[] = [];
    for (const code of codes) {
      marks.push(ITEM, LOOSE);
      values.push(0, code);
    }
    return new Tape(marks, values);
  }

  /** A tape whose values need not fit the domains among `marks`. */
  static loose(marks: readonly Mark[], values: readonly number[]): Tape {
    return new Tape(
      marks.map((mark) => (typeof mark === "object" ? LOOSE : mark)),
      values,
    );
  }

  get length(): number {
    return this.marks.length;
  }

  get layout(): Layout {
    this.known ??= survey(this.marks);
    return this.known;
  }

  domainAt(at: number): Domain {
    return this.marks[at] as Domain;
  }

  /** With another value for one choice, or the nearest that its domain allows. */
  with(at: number, value: number): Tape {
    return this.withAll([at], () => value);
  }

  withAll(places: readonly number[], valueFor: (old: number, index: number) => number): Tape {
    const values = this.values.slice();
    for (let i = 0; i < places.length; i++) {
      const at = places[i];
      values[at] = this.domainAt(at).fit(valueFor(values[at], i));
    }
    return new Tape(this.marks, values, this.known);
  }

  slice(start: number, end: number): Tape {
    return new Tape(this.marks.slice(start, end), this.values.slice(start, end));
  }

  /** With `parts` in place of what lies from `start` up to `end`. */
  replace(start: number, end: number, parts: readonly Tape[]): Tape {
    const { marks, values } = this;
    return new Tape(
      marks.slice(0, start).concat(...parts.map((part) => part.marks), marks.slice(end)),
      values.slice(0, start).concat(...parts.map((part) => part.values), values.slice(end)),
    );
  }
}

export const BLANK = Tape.of();
export const AN_ITEM = Tape.of(ITEM);

export function countOf(list: List): number {
  return list.edges.length - 1;
}

function survey(marks: readonly Mark[]): Layout {
  const layout: Layout = { choices: [], numbers: [], homes: [], spans: [], lists: [] };
  const outer: { start: number; kind: string; list?: List; home?: List }[] = [];
  let kind = "";
  /** The list that is open in this span, and the innermost one that is open at all. */
  let list: List | undefined;
  let home: List | undefined;
  for (let at = 0; at < marks.length; at++) {
    const mark = marks[at];
    if (typeof mark === "object") {
      if (mark.size > 1) layout.choices.push(at);
      if (mark.size === 1 || mark.kind === "branch" || mark.kind === "more") continue;
      layout.numbers.push(at);
      const holder = list ?? home;
      layout.homes.push(holder);
      if (holder) holder.numbers++;
    } else if (typeof mark === "string") {
      outer.push({ start: at, kind, list, home });
      home = list ?? home;
      kind = mark;
      list = undefined;
    } else if (mark === ITEM || mark === STOP) {
      if (!list) {
        list = { kind, edges: [], numbers: 0 };
        layout.lists.push(list);
      }
      list.edges.push(at);
      if (mark === STOP) list = undefined;
    } else if (mark === CLOSE) {
      const span = outer.pop();
      if (!span) continue;
      list?.edges.push(at);
      if (at > span.start + 1) layout.spans.push({ kind, start: span.start, end: at + 1 });
      ({ kind, list, home } = span);
    }
  }
  // A case that was cut short leaves its lists open.
  for (const open of [list, ...outer.map((span) => span.list)]) open?.edges.push(marks.length);
  return layout;
}
