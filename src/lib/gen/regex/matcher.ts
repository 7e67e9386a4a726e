import { contains } from "./charset.js";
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

/** A state of a match: what is left to do, where, and with which captures. */
type State = readonly [rest: Step, at: number, captures: Captures];

/** Gives the state that follows, or nothing if this way fails. It leaves other ways in `run`. */
type Step = (at: number, captures: Captures, run: Run) => State | undefined;

const DONE: Step = () => undefined;
const NO_CAPTURES: Captures = {};

/** One search for a match, of the whole pattern or of a look-around. */
class Run {
  readonly untried: State[] = [];
  private readonly visited = new Set<number | string>();

  constructor(
    readonly codes: readonly number[],
    readonly fuel: { steps: number },
  ) {}

  /** The captures of the first match, in the engine's order. */
  search(first: State): Captures | undefined {
    for (let state: State | undefined = first; state && this.fuel.steps-- > 0; ) {
      const [step, at, captures]: State = state;
      if (step === DONE) return captures;
      state = step(at, captures, this) ?? this.untried.pop();
    }
    return undefined;
  }

  /** Whether a fork has not been reached in this state before. If it has, all its ways have been tried. */
  isNew(fork: number, at: number, captures: Captures): boolean {
    const place = fork * (this.codes.length + 1) + at;
    const key = captures === NO_CAPTURES ? place : place + JSON.stringify(captures);
    return this.visited.size < this.visited.add(key).size;
  }
}

/** Backtracks as the engine does, but never tries a state twice, so nested repeats cost no more than flat ones. */
export class Matcher {
  private readonly start: Step;
  private forks = 0;

  /** Without back-references, captures do not matter, and states that differ only in them are one. */
  constructor(
    root: Node,
    private readonly hasReferences: boolean,
  ) {
    this.start = this.compile(root, AHEAD, (at, captures, run) =>
      at === run.codes.length ? [DONE, at, captures] : undefined,
    );
  }

  /** Whether the root matches all of `codes`, if so many steps can tell. With back-references, no method is always quick. */
  test(codes: readonly number[], steps: number): boolean | undefined {
    const fuel = { steps };
    const captures = new Run(codes, fuel).search([this.start, 0, NO_CAPTURES]);
    return fuel.steps < 0 ? undefined : captures !== undefined;
  }

  private compile(node: Node, direction: Direction, next: Step): Step {
    switch (node.type) {
      case "char":
        return (at, captures, { codes }) => {
          const code = codes[direction === AHEAD ? at : at - 1];
          return code !== undefined && contains(node.set, code) ? [next, at + direction, captures] : undefined;
        };
      case "sequence": {
        const items = direction === AHEAD ? node.items.toReversed() : node.items;
        return items.reduce((rest, item) => this.compile(item, direction, rest), next);
      }
      case "either":
        if (node.standsFor) return reference(node.standsFor, direction, next);
        return this.fork(() => node.options.map((option) => this.compile(option, direction, next)));
      case "repeat":
        return this.rounds(node, direction, next, 0);
      case "group":
        return this.measured(node.body, direction, (start, end, captures) => [
          next,
          end,
          { ...captures, [node.id]: [Math.min(start, end), Math.max(start, end)] },
        ]);
      case "reference":
        return reference(node, direction, next);
      case "look":
        return this.look(node, next);
    }
  }

  /** Its ways are compiled when it is first reached, since they may lead back to it, or on to a million rounds. */
  private fork(compileWays: () => Step[]): Step {
    const id = this.forks++;
    let ways: Step[] | undefined;
    return (at, captures, run) => {
      if (!run.isNew(id, at, captures)) return undefined;
      ways ??= compileWays();
      for (let i = ways.length - 1; i > 0; i--) run.untried.push([ways[i], at, captures]);
      return [ways[0], at, captures];
    };
  }

  /** What is left of a repeat after `count` rounds. */
  private rounds(node: Repeat, direction: Direction, next: Step, count: number): Step {
    const { body, min, max, groups } = node;
    if (count === max) return next;
    const isOptional = count >= min;
    const self: Step = this.fork(() => {
      const rest =
        isOptional && max === Number.POSITIVE_INFINITY ? self : this.rounds(node, direction, next, count + 1);
      // An optional round may not be empty, which only captures can show.
      const inner =
        isOptional && this.hasReferences && body.shortest === 0
          ? this.measured(body, direction, (start, end, captures) =>
              start === end ? undefined : [rest, end, captures],
            )
          : this.compile(body, direction, rest);
      const round: Step = groups.length === 0 ? inner : (at, captures) => [inner, at, forget(captures, groups)];
      return !isOptional ? [round] : node.isLazy ? [next, round] : [round, next];
    });
    return self;
  }

  /** Matches `body`, and tells `then` where that began. Until then, the place is kept among the captures. */
  private measured(
    body: Node,
    direction: Direction,
    then: (start: number, end: number, captures: Captures) => State | undefined,
  ): Step {
    const slot = -1 - this.forks++;
    const inner = this.compile(body, direction, (end, { [slot]: mark, ...captures }) =>
      then(mark?.[0] ?? 0, end, captures),
    );
    return (at, captures) => [inner, at, { ...captures, [slot]: [at, at] }];
  }

  private look({ body, direction, negate }: Look, next: Step): Step {
    const inner = this.compile(body, direction, DONE);
    return (at, captures, { codes, fuel }) => {
      const found = new Run(codes, fuel).search([inner, at, captures]);
      return (found === undefined) === negate ? [next, at, found ?? captures] : undefined;
    };
  }
}

function reference(node: Reference, direction: Direction, next: Step): Step {
  return (at, captures, { codes }) => {
    const [start, end] = captured(captures, node);
    const length = end - start;
    const first = direction === AHEAD ? at : at - length;
    if (first < 0 || first + length > codes.length) return undefined;
    for (let i = 0; i < length; i++) {
      const [original, copy] = [codes[start + i], codes[first + i]];
      if (original !== copy && !(node.variants && contains(node.variants(original).set, copy))) return undefined;
    }
    return [next, at + length * direction, captures];
  };
}
