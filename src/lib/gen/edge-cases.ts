import { Branches } from "../choice/domain.js";
import type { Random } from "../choice/random.js";
import type { Drawable, Source } from "../choice/source.js";
import { Traits } from "../choice/traits.js";
import { keepOriginal } from "../value/originals.js";
import { choicesFor, type Invertible } from "./invert.js";

/** Such a value takes no choice, and would otherwise be simpler than all that the generator makes. */
const AS_WRITTEN = new Traits({ extraWeight: 200 });

/** Once each edge case has had a case, they are common for some rounds, so that they meet those of other arguments. */
const ROUNDS = 20;
const SHARES = { early: 0.4, late: 0.1 };

/**
 * The choices are 0 and then those of `gen`, or the number of an edge case. Random cases take the first form wherever
 * the edge case is a value that `gen` can be found to make, so that it shrinks like any other value.
 */
export function addEdgeCases<T>(gen: Invertible<T>, edgeCases: readonly T[]): (source: Source) => T {
  const count = edgeCases.length;
  const branches = new Branches(count + 1, [1, ...edgeCases.map(() => 0)]);
  const written = edgeCases.map(
    (value): Drawable<T> => ({ traits: AS_WRITTEN, size: 1, generate: () => keepOriginal(value) }),
  );
  const proposals: number[][] = [];
  const proposalOf = (index: number): number[] => {
    if (!proposals[index]) {
      const choices = choicesFor(gen, edgeCases[index]);
      proposals[index] = choices ? [0, ...choices] : [index + 1];
    }
    return proposals[index];
  };
  const propose = (source: Source, random: Random, turn: number): number[] => {
    // Case 0 is also what `example` gives. Only a case's first draw is fixed, since a filter may reject it.
    if (turn >= 1 && turn <= count && source.scope.slot(branches, () => ({ draws: 0 })).draws++ === 0) {
      return proposalOf(turn - 1);
    }
    const share = turn >= 1 && turn <= ROUNDS * count ? SHARES.early : SHARES.late;
    return count > 0 && random.chance(share) ? proposalOf(random.below(count)) : [0];
  };
  return (source) => {
    source.steer((random, turn) => propose(source, random, turn));
    const number = source.choose(branches);
    return source.draw(number === 0 ? gen : written[number - 1]);
  };
}
