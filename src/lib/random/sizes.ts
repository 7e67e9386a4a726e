import type { Lengths } from "../choice/domain.js";
import { DIMENSIONS, type Random } from "../choice/random.js";
import type { LongLengths } from "./long.js";
import { type Strategy, Weighted } from "./weighted.js";

/** Where buffers, pages and small-input shortcuts tend to end. */
const CAPACITIES = [8, 10, 16, 20, 32, 50, 64, 100, 128, 256];

/** Each strategy gives how far to go beyond the least length, where `slack` is how far the bounds allow. */
function upTo(share: number): Strategy<number> {
  return (random, slack, size) => {
    const most = Math.min(slack, Math.ceil(size * share));
    return Math.min(most, 1 + random.split(most));
  };
}

const capacity: Strategy<number> = (random, _, size) => {
  const length = random.splitFrom(CAPACITIES) + random.split(3) - 1;
  return length <= 3 * size ? length : random.split(size + 1);
};

/** A stated bound is met, however small `size` is beside it, but the further off it lies, the less often. */
const longest: Strategy<number> = (random, slack, size) => {
  if (slack > 100 * size || random.remainder * slack >= 4 * size) return random.below(Math.ceil(size / 10) + 1);
  return random.chance(0.6) ? slack : random.chance(0.5) ? slack - 1 : random.below(slack);
};

const LENGTHS = new Weighted<Strategy<number>>(
  [6, () => 0],
  [29, upTo(0.04)],
  [33, upTo(0.12)],
  [14, upTo(0.35)],
  [9, upTo(1)],
  [4, capacity],
  [5, longest],
);

/** As shares of `size`. */
const TREE_SIZES = [0, 0.06, 0.06, 0.06, 0.25, 0.25, 0.25, 0.25, 0.25, 1, 1, 1, 1, 1, 1, 1];
/** The chance that a node has children, and whether the tree should lean to its last child or be level. */
const GROWTHS = [0.5, 0.6, 0.7, 0.95];
const [ANY, LEVEL, LAST_CHILD] = [0, 1, 2];
const FORMS = [ANY, ANY, LEVEL, LAST_CHILD];
/** However large `size` is, a random tree stays well within the call stack. */
const MOST_LEVELS = 200;

/**
 * Plans how long a case's collections are and how its trees branch. They all draw on one allowance, so nesting
 * divides a case's size and does not multiply it.
 */
export class Sizes {
  /** The length of the latest collection, or -1. */
  lastLength = -1;
  /** How many more elements and nodes the case may have before everything is kept short. */
  room = 0;
  /** The length of the outermost list of values that is being made, or 0. Its trees share the nodes of one. */
  private siblings = 0;
  private count = 0;
  private favourite: Strategy<number> | undefined = undefined;
  private nodesLeft = 0;
  private growth = 0;
  private form = ANY;
  /** Above 0 only for a subtree that fills a gap in a recording. */
  private rootDepth = 0;
  private maxDepth = 0;
  private wasLeaf = false;

  constructor(private readonly random: Random) {}

  reset(size: number): void {
    this.rootDepth = MOST_LEVELS;
    this.siblings = 0;
    this.renew(size);
  }

  renew(size: number): void {
    this.lastLength = -1;
    this.room = 4 * size;
    this.count = 0;
  }

  /** `isBranch`: the collection lies inside a recursive value, and probably holds its children. */
  length(lengths: LongLengths, size: number, isBranch: boolean): number {
    const { random } = this;
    const { min, max, elements } = lengths;
    const slack = max - min;
    let extra = this.extra(min, slack, size);
    if (extra > this.room && this.room < size) extra = random.below(Math.min(size, this.room > -4 * size ? 3 : 1) + 1);
    else if (isBranch && extra > 4 && random.chance(0.9)) extra = 1 + random.below(4);
    if (extra > slack) extra = random.below(slack + 1);
    if (this.siblings === 0 && !isBranch && (elements === "values" || elements === "distinct"))
      this.siblings = min + extra;
    return this.spend(lengths, min + extra);
  }

  /** The length of a collection that has a distribution of its own. Without a `max`, it keeps to the allowance. */
  spread(lengths: Lengths, spread: NonNullable<Lengths["spread"]>, size: number): number {
    const { min, max } = lengths;
    const slack = max < Number.POSITIVE_INFINITY ? max - min : Math.min(size, Math.max(this.room, 1));
    return this.spend(lengths, min + spread(this.random, slack));
  }

  endList(length: number, depth: number): void {
    this.lastLength = length;
    if (depth === 0 && length === this.siblings) this.siblings = 0;
  }

  /** Takes a collection's length from the allowance, and gives it back. */
  spend({ min }: Lengths, length: number): number {
    this.room -= length - min;
    this.lastLength = length;
    return length;
  }

  /** The most nodes with children that a new tree may have. */
  nodes(size: number): number {
    this.random.roll(0);
    const most = Math.min(size * this.random.splitFrom(TREE_SIZES), Math.max(this.room, 1));
    const nodes = most * this.random.remainder;
    return this.siblings > 1 ? Math.floor(nodes / this.siblings + this.random.fraction()) : Math.ceil(nodes);
  }

  /** Whether the node at `depth` of a recursive value has children. A `scripted` choice is granted if the tree can afford it. */
  descend(depth: number, size: number, scripted: number | undefined): boolean {
    const isRoot = depth <= this.rootDepth;
    if (isRoot) this.startTree(depth, size);
    if (isRoot && scripted === 1) this.nodesLeft = Math.min(size, Math.max(this.room, 1));
    const odds = this.form === LAST_CHILD ? (this.wasLeaf ? 0.95 : 0.1) : this.growth;
    const descends =
      this.nodesLeft > 0 &&
      (scripted === undefined
        ? depth < this.maxDepth && (isRoot || this.random.chance(odds))
        : depth < MOST_LEVELS && scripted === 1);
    this.wasLeaf = !descends;
    if (!descends) return false;
    this.nodesLeft--;
    this.room--;
    return true;
  }

  private extra(min: number, slack: number, size: number): number {
    const { random } = this;
    random.roll(DIMENSIONS.length);
    const ordinal = this.count++;
    // One case in three has a favourite strategy: its collections after the first are all empty, or short, or long.
    if (ordinal === 1) this.favourite = random.chance(1 / 3) ? LENGTHS.at(random.remainder) : undefined;
    if (ordinal > 1 && this.favourite && random.chance(0.95)) return this.favourite(random, slack, size);
    const same = this.lastLength - min;
    if (ordinal > 0 && same >= 0 && same <= size && random.chance(0.12)) return same;
    return LENGTHS.take(random)(random, slack, size);
  }

  private startTree(depth: number, size: number): void {
    const { random } = this;
    this.rootDepth = depth;
    this.nodesLeft = this.nodes(size);
    random.roll(0);
    this.form = random.splitFrom(FORMS);
    this.growth = this.form === LEVEL ? 0.95 : random.splitFrom(GROWTHS);
    this.maxDepth = this.form === LEVEL ? depth + 31 - Math.clz32(this.nodesLeft + 1) : MOST_LEVELS;
  }
}
