import { type Dice, LANES } from "../dice.js";
import type { Lengths } from "../domain.js";
import { Mix, type Tactic } from "./mix.js";

/** Where buffers, pages and small-input shortcuts tend to end. */
const CAPACITIES = [8, 10, 16, 20, 32, 50, 64, 100, 128, 256];

/** Each tactic gives how far to go beyond the least length, where `slack` is how far the bounds allow. */
function upTo(share: number): Tactic<number> {
  return (dice, slack, size) => {
    const most = Math.min(slack, Math.ceil(size * share));
    return Math.min(most, 1 + dice.cut(most));
  };
}

const capacity: Tactic<number> = (dice, _, size) => {
  const length = dice.cutFrom(CAPACITIES) + dice.cut(3) - 1;
  return length <= 3 * size ? length : dice.cut(size + 1);
};

/** A stated bound is met, however small `size` is beside it, but the further off it lies, the less often. */
const longest: Tactic<number> = (dice, slack, size) => {
  if (slack > 100 * size || dice.spot * slack >= 4 * size) return dice.below(Math.ceil(size / 10) + 1);
  return dice.chance(0.6) ? slack : dice.chance(0.5) ? slack - 1 : dice.below(slack);
};

const LENGTHS = new Mix<Tactic<number>>(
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
export class Shapes {
  /** The length of the latest collection, or -1. */
  lastLength = -1;
  /** How many more elements and nodes the case may have before everything is kept short. */
  room = 0;
  private count = 0;
  private favourite: Tactic<number> | undefined = undefined;
  private nodesLeft = 0;
  private growth = 0;
  private form = ANY;
  private maxDepth = 0;
  private wasLeaf = false;

  constructor(private readonly dice: Dice) {}

  reset(size: number): void {
    this.lastLength = -1;
    this.room = 4 * size;
    this.count = 0;
  }

  /** `isBranch`: the collection lies inside a recursive value, and probably holds its children. */
  length({ min, max }: Lengths, size: number, isBranch: boolean): number {
    const { dice } = this;
    const slack = max - min;
    let extra = this.extra(min, slack, size);
    if (extra > this.room && this.room < size) extra = dice.below(Math.min(size, this.room > -4 * size ? 3 : 1) + 1);
    else if (isBranch && extra > 4 && dice.chance(0.9)) extra = 1 + dice.below(4);
    if (extra > slack) extra = dice.below(slack + 1);
    this.room -= extra;
    this.lastLength = min + extra;
    return min + extra;
  }

  /** The most nodes with children that a new tree may have. */
  nodes(size: number): number {
    this.dice.spin(0);
    const most = Math.min(size * this.dice.cutFrom(TREE_SIZES), Math.max(this.room, 1));
    return Math.ceil(most * this.dice.spot);
  }

  /** Whether the node at `depth` of a recursive value has children. A `scripted` choice is granted if the tree can afford it. */
  descend(depth: number, size: number, scripted: number | undefined): boolean {
    if (depth === 0) this.plant(size);
    if (depth === 0 && scripted === 1) this.nodesLeft = Math.min(size, Math.max(this.room, 1));
    const odds = this.form === LAST_CHILD ? (this.wasLeaf ? 0.95 : 0.1) : this.growth;
    const descends =
      this.nodesLeft > 0 &&
      (scripted === undefined
        ? depth < this.maxDepth && (depth === 0 || this.dice.chance(odds))
        : depth < MOST_LEVELS && scripted === 1);
    this.wasLeaf = !descends;
    if (!descends) return false;
    this.nodesLeft--;
    this.room--;
    return true;
  }

  private extra(min: number, slack: number, size: number): number {
    const { dice } = this;
    dice.spin(LANES.length);
    const ordinal = this.count++;
    // One case in three has a favourite tactic: its collections after the first are all empty, or short, or long.
    if (ordinal === 1) this.favourite = dice.chance(1 / 3) ? LENGTHS.at(dice.spot) : undefined;
    if (ordinal > 1 && this.favourite && dice.chance(0.95)) return this.favourite(dice, slack, size);
    const same = this.lastLength - min;
    if (ordinal > 0 && same >= 0 && same <= size && dice.chance(0.12)) return same;
    return LENGTHS.take(dice)(dice, slack, size);
  }

  private plant(size: number): void {
    const { dice } = this;
    this.nodesLeft = this.nodes(size);
    dice.spin(0);
    this.form = dice.cutFrom(FORMS);
    this.growth = this.form === LEVEL ? 0.95 : dice.cutFrom(GROWTHS);
    this.maxDepth = this.form === LEVEL ? 31 - Math.clz32(this.nodesLeft + 1) : MOST_LEVELS;
  }
}
