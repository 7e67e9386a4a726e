import { UsageError } from "../base/usage.js";
import type { Source } from "../choice/source.js";
import { Traits } from "../choice/traits.js";
import { checkFunction } from "./arguments.js";
import { backtrack, DeadEnd } from "./backtrack.js";
import { expectGen, Gen } from "./gen.js";

const LAZY = new Traits({ isRecursive: true });

export const MAX_DEPTH = 500;
/** Generators that are built afresh at each level never meet themselves, so depth has to give them away. */
const SURELY_ENDLESS = 100;
const MAX_PRUNINGS = 100_000;
const SHALLOW = 4;

/** Thrown where a value that must end goes deeper instead. */
const PRUNED = new DeadEnd("limit", "recursion that does not end");

/** The lazy generators that are open in a case. */
class Nesting {
  readonly open: object[] = [];
  /** How many more the innermost may open before its value has to end. */
  budget = 0;
  /** While pruning, how many may be open at once. */
  ceiling = 0;
  prunings = 0;
}

const newNesting = (): Nesting => new Nesting();

export function tooDeep(): UsageError {
  return new UsageError(`A recursive value is more than ${MAX_DEPTH} levels deep. Can its generator end?`);
}

/**
 * The generator that `build` gives when it is first needed, so that generators can refer to themselves and to
 * each other. The values end by themselves, within a budget that grows with the `size` setting.
 */
export function lazy<T>(build: () => Gen<T>): Gen<T> {
  checkFunction("gen.lazy", "its argument", build);
  let target: Gen<T> | undefined;
  const self: Gen<T> = new Gen(LAZY, Number.NaN, (source) => {
    target ??= expectGen(build(), "gen.lazy: the function's result");
    const nesting = source.scope.slot(Nesting, newNesting);
    const { open } = nesting;
    if (source.isPruning && open.length >= nesting.ceiling) throw prune(nesting);
    if (open.length >= MAX_DEPTH) throw tooDeep();
    const recurs = open.length >= SURELY_ENDLESS || open.includes(self);
    open.push(self);
    try {
      return source.isPruning ? source.draw(target) : drawWithin(nesting, source, target, recurs);
    } finally {
      open.pop();
    }
  });
  return self;
}

/** Gives the value a share of its parent's budget, and hands back what it did not spend. */
function drawWithin<T>(nesting: Nesting, source: Source, target: Gen<T>, recurs: boolean): T {
  const depth = nesting.open.length;
  const available = depth === 1 ? undefined : nesting.budget - 1;
  const share = source.planNodes(depth < MAX_DEPTH / 2 ? available : 0, recurs);
  nesting.budget = share;
  try {
    return share > 0 ? source.draw(target) : drawShallowest(nesting, source, target);
  } finally {
    if (share < Number.POSITIVE_INFINITY) nesting.budget += (available ?? 0) - share;
  }
}

/** No branch is known to be a leaf, so this tries for a value of no further depth, then of one level, and so on. */
function drawShallowest<T>(nesting: Nesting, source: Source, target: Gen<T>): T {
  nesting.prunings = 0;
  source.isPruning = true;
  try {
    for (let attempt = 0, start = source.length; ; attempt++) {
      // `custom` and `flatMap` cannot backtrack and end only by luck, so shallow tries, which are cheap, recur most.
      const levels = attempt % 16 === 15 ? SHALLOW + (attempt >> 4) : attempt % SHALLOW;
      nesting.ceiling = nesting.open.length + levels;
      if (attempt === SHALLOW) source.steer(() => [0]);
      try {
        return source.draw(target);
      } catch (thrown) {
        // More levels are no way out of another kind of dead end.
        if (thrown !== PRUNED || !backtrack(source, thrown, start, attempt + 1)) throw thrown;
      }
    }
  } finally {
    source.isPruning = false;
  }
}

function prune(nesting: Nesting): DeadEnd | UsageError {
  return ++nesting.prunings > MAX_PRUNINGS ? tooDeep() : PRUNED;
}
