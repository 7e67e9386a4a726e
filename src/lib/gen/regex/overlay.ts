import type { Random } from "../../choice/random.js";
import { type CharSet, complement, contains, intersect } from "./charset.js";
import {
  AHEAD,
  type Captures,
  captured,
  type Direction,
  forget,
  type Look,
  type Node,
  type Reference,
  type Repeat,
} from "./nodes.js";

/** One character of a string that is still open to change. A back-reference shares the cells of its group. */
export interface Cell {
  set: CharSet;
  code: number;
}

/** A look-around at its place in the string. */
export interface Demand {
  readonly look: Look;
  readonly at: number;
  readonly captures: Captures;
}

/** A cell and what a match asks of it. */
export interface Step {
  readonly cell: Cell;
  readonly set: CharSet;
}

type Then = (at: number, captures: Captures) => boolean;

/** Rounds of a group use the call stack. */
const MAX_DEPTH = 500;

/**
 * Lays a look-around over cells by backtracking. When `forcing`, it narrows the cells' sets until the look-around
 * holds; otherwise it reads their present characters. It gives up when the work grows, since it only proposes.
 */
export class Overlay {
  /** The way that the match took. */
  readonly steps: Step[] = [];
  /** Negative look-arounds met while forcing, which can be judged only once the characters are settled. */
  readonly deferred: Demand[] = [];
  private fuel: number;
  private depth = 0;

  constructor(
    private readonly cells: readonly Cell[],
    private readonly random: Random,
    private readonly forcing: boolean,
  ) {
    this.fuel = 2000 + 50 * cells.length;
  }

  /** Whether the body of a look-around matches at its place. */
  matches({ look, at, captures }: Demand): boolean {
    return this.match(look.body, look.direction, at, captures, () => true);
  }

  /** Whether a look-around holds, and then what follows it. */
  holds(demand: Demand, then: Then = () => true): boolean {
    const { look, at, captures } = demand;
    const { body, direction } = look;
    if (!look.negate) return this.match(body, direction, at, captures, (_, inner) => then(at, inner));
    if (body.type === "char") {
      const cell = this.cellAt(at, direction);
      return cell ? this.asking(cell, complement(body.set), () => then(at, captures)) : then(at, captures);
    }
    if (!this.forcing) return !this.matches(demand) && then(at, captures);
    this.deferred.push(demand);
    if (then(at, captures)) return true;
    this.deferred.pop();
    return false;
  }

  private match(node: Node, direction: Direction, at: number, captures: Captures, then: Then): boolean {
    if (this.fuel-- <= 0 || this.depth > MAX_DEPTH) return false;
    this.depth++;
    const matched = this.dispatch(node, direction, at, captures, then);
    this.depth--;
    return matched;
  }

  private dispatch(node: Node, direction: Direction, at: number, captures: Captures, then: Then): boolean {
    switch (node.type) {
      case "char":
        return this.asking(this.cellAt(at, direction), node.set, () => then(at + direction, captures));
      case "sequence": {
        const items = direction === AHEAD ? node.items : node.items.toReversed();
        const from = (i: number): Then =>
          i === items.length ? then : (next, inner) => this.match(items[i], direction, next, inner, from(i + 1));
        return from(0)(at, captures);
      }
      case "either": {
        const { options } = node;
        const first = this.random.below(options.length);
        return options.some((_, i) => this.match(options[(first + i) % options.length], direction, at, captures, then));
      }
      case "repeat":
        return this.repeat(node, direction, at, captures, then);
      case "group":
        return this.match(node.body, direction, at, captures, (end, inner) =>
          then(end, { ...inner, [node.id]: [Math.min(at, end), Math.max(at, end)] }),
        );
      case "reference":
        return this.reference(node, direction, at, captures, then);
      case "look":
        return this.holds({ look: node, at, captures }, then);
    }
  }

  /** Tries a random number of rounds first, so that `.*\d` puts its digit anywhere. */
  private repeat(node: Repeat, direction: Direction, start: number, before: Captures, then: Then): boolean {
    const { body, min, max } = node;
    const room = direction === AHEAD ? this.cells.length - start : start;
    const wanted = this.random.between(min, Math.max(min, Math.min(max, room)));
    if (body.type === "char") return this.run(node, body.set, wanted, direction, start, (end) => then(end, before));
    const from = (count: number, at: number, captures: Captures): boolean => {
      const stop = (): boolean => count >= min && then(at, captures);
      const goOn = (): boolean =>
        count < max &&
        this.match(body, direction, at, forget(captures, node.groups), (next, inner) =>
          next === at && count >= min ? false : from(count + 1, next, inner),
        );
      return count < wanted ? goOn() || stop() : stop() || goOn();
    };
    return from(0, start, before);
  }

  /** A repeat of one class, as a loop, since it may cover a long string. */
  private run(
    { min, max }: Repeat,
    set: CharSet,
    wanted: number,
    direction: Direction,
    start: number,
    then: (at: number) => boolean,
  ): boolean {
    const mark = this.steps.length;
    const stopsAt = (count: number): boolean => count >= min && this.fuel-- > 0 && then(start + count * direction);
    let count = 0;
    for (; ; count++) {
      if (count >= wanted && stopsAt(count)) return true;
      if (count === max || !this.ask(this.cellAt(start + count * direction, direction), set)) break;
    }
    for (count = Math.min(count, wanted - 1); count >= min; count--) {
      this.undo(mark + count);
      if (stopsAt(count)) return true;
    }
    return this.undo(mark);
  }

  private reference(node: Reference, direction: Direction, at: number, captures: Captures, then: Then): boolean {
    const [start, end] = captured(captures, node);
    const mark = this.steps.length;
    const first = direction === AHEAD ? at : at - (end - start);
    for (let i = 0; i < end - start; i++) {
      const original = this.cells[start + i];
      const copy: Cell | undefined = this.cells[first + i];
      const shared = this.forcing && copy ? intersect(original.set, copy.set) : [];
      const code = shared.length === 0 || contains(shared, original.code) ? original.code : shared[0][0];
      const same: CharSet = [[code, code]];
      if (!this.ask(original, same) || !this.ask(copy, node.variants?.(code).set ?? same)) return this.undo(mark);
    }
    return then(at + (end - start) * direction, captures) || this.undo(mark);
  }

  private cellAt(at: number, direction: Direction): Cell | undefined {
    return this.cells[direction === AHEAD ? at : at - 1];
  }

  private asking(cell: Cell | undefined, set: CharSet, then: () => boolean): boolean {
    const mark = this.steps.length;
    return (this.ask(cell, set) && then()) || this.undo(mark);
  }

  /** When forcing, a step keeps the set that the cell had before. */
  private ask(cell: Cell | undefined, set: CharSet): boolean {
    if (!cell || (!this.forcing && !contains(set, cell.code))) return false;
    const narrowed = this.forcing ? intersect(cell.set, set) : cell.set;
    if (narrowed.length === 0) return false;
    this.steps.push({ cell, set: this.forcing ? cell.set : set });
    cell.set = narrowed;
    return true;
  }

  private undo(mark: number): false {
    while (this.steps.length > mark) {
      const { cell, set } = this.steps.pop() as Step;
      if (this.forcing) cell.set = set;
    }
    return false;
  }
}
