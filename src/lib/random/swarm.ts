import type { Branches } from "../choice/domain.js";
import { DIMENSIONS, type Random } from "../choice/random.js";
import { GOLDEN_STEP, mix } from "../value/hash.js";

const PHASES = -1;
const AS_MANY = -2;
/** How many branches a case keeps to: 0 for no limit, as many as there are branches, or one that changes now and then. */
const ACTIVE_COUNTS = [0, 0, 0, 0, 0, 0, 0, 1, 1, 2, 2, 3, AS_MANY, AS_MANY, PHASES, PHASES];
const FAVOUR_RATES = [0.7, 0.97, 0.97, 0.97];
/** A recursion that the user wrote may end only by the odds that they gave it, so the swarm lets go after a while. */
const MOST_SWARMED = 300;
const TOLD_APART = 8;

/** The branch that a number in [0, 1) falls on. */
export function branchAt(share: number, { size, weights }: Branches): number {
  if (!weights) return Math.floor(share * size);
  let total = 0;
  for (const weight of weights) total += weight;
  let left = share * total;
  let last = 0;
  for (let index = 0; index < size; index++) {
    if (weights[index] === 0) continue;
    if (left < weights[index]) return index;
    left -= weights[index];
    last = index;
  }
  return last;
}

/**
 * Swarm testing: in some cases most branches are switched off, or one dominates. Such a case picks a few
 * branches, and chooses among those. They are themselves picked by weight, so over a whole
 * run every branch keeps its share.
 */
export class Swarm {
  private count = 0;
  private activeCount = 0;
  private favourRate = 0;
  private salt = 0;
  private phase = 0;
  /** Whether choices with the same number of branches keep to different ones. Otherwise they move together. */
  private tellsApart = false;
  private readonly known: (Branches | undefined)[] = new Array(TOLD_APART).fill(undefined);
  private knownCount = 0;

  constructor(private readonly random: Random) {}

  /** Has the next choice pick the branches anew. */
  reset(): void {
    this.count = 0;
  }

  draw(branches: Branches): number {
    const { random } = this;
    // The first choice is always spread over the run, so a case that has no other pays nothing here.
    if (++this.count === 2) this.pickActive();
    if (this.count === 1 || this.activeCount === 0 || this.count > MOST_SWARMED || !random.chance(this.favourRate)) {
      random.roll(DIMENSIONS.branch);
      return branches.size > 2 ** 18 && !branches.weights
        ? random.below(branches.size)
        : branchAt(random.remainder, branches);
    }
    const key = this.salt + Math.imul(this.tellsApart ? this.ordinalOf(branches) : branches.size, GOLDEN_STEP);
    return branchAt((mix(key + this.activeIndex(branches)) >>> 0) / 2 ** 32, branches);
  }

  private pickActive(): void {
    const bits = this.random.quickBits();
    this.activeCount = ACTIVE_COUNTS[bits >>> 28];
    this.favourRate = FAVOUR_RATES[(bits >>> 26) & 3];
    this.tellsApart = ((bits >>> 25) & 1) === 1;
    this.salt = bits;
    this.phase = 0;
    this.knownCount = 0;
  }

  private activeIndex({ size }: Branches): number {
    if (this.activeCount !== PHASES) return this.random.below(this.activeCount === AS_MANY ? size : this.activeCount);
    if (this.random.chance(0.08)) this.phase++;
    return this.phase;
  }

  /** Generators that are built afresh for each draw are all beyond the first few, and so count as one. */
  private ordinalOf(branches: Branches): number {
    const { known } = this;
    for (let i = 0; i < this.knownCount; i++) if (known[i] === branches) return i;
    if (this.knownCount === TOLD_APART) return TOLD_APART + branches.size;
    known[this.knownCount] = branches;
    return this.knownCount++;
  }
}
