import type { Random } from "../choice/random.js";
import { ANY_DOMAIN, type Recording } from "../choice/recording.js";
import { Traits } from "../choice/traits.js";
import { mix } from "../value/hash.js";

// The shape of a case is its branches, its lengths and its small integers. A pattern is a few neighbours among those.

const PATTERN_LENGTHS = [2, 5];
/** Integers below this may be indices. */
const SMALL = 4;
/** What a rejected case counts for, so that a pattern which is never accepted stops being rare. */
const REJECTED_WEIGHT = 0.03;
const MAX_OF_ONE_SIZE = 20;
const TABLE_SIZE = 2 ** 16;

interface Entry {
  readonly recording: Recording;
  readonly patterns: readonly number[];
}

/** Accepted cases of distinct shapes. It keeps some of every size, and prefers those with rare patterns. */
export class ShapePool {
  /** By the logarithm of the size, with holes. */
  private readonly bySize: Entry[][] = [];
  /** How many cases had each pattern, by hash. */
  private readonly counts = new Float32Array(TABLE_SIZE);
  /** The hashes of the shapes. One replaces another in its slot, so a long run takes no more memory. */
  private readonly seen = new Int32Array(TABLE_SIZE);

  constructor(private readonly random: Random) {}

  get isEmpty(): boolean {
    return this.bySize.length === 0;
  }

  /** Keeps an accepted case, and says so, if its shape is new. */
  add(recording: Recording): boolean {
    const shape = shapeOf(recording);
    const hash = hashOf(shape, 0, shape.length);
    if (this.seen[slotOf(hash)] === hash) return false;
    this.seen[slotOf(hash)] = hash;
    const patterns = patternsOf(shape);
    for (const pattern of patterns) this.counts[pattern]++;
    const size = Math.floor(2 * Math.log2(shape.length + 1));
    this.bySize[size] ??= [];
    const entries = this.bySize[size];
    const place = entries.length < MAX_OF_ONE_SIZE ? entries.length : entries.indexOf(this.best(entries, 3, -1));
    entries[place] = { recording, patterns };
    return true;
  }

  knows(recording: Recording): boolean {
    const shape = shapeOf(recording);
    const hash = hashOf(shape, 0, shape.length);
    return this.seen[slotOf(hash)] === hash;
  }

  noteRejected(recording: Recording): void {
    for (const pattern of patternsOf(shapeOf(recording))) this.counts[pattern] += REJECTED_WEIGHT;
  }

  /** A case that is dense in rare patterns. */
  rare(): Recording {
    return this.best(this.bySize.flat(), 8, 1).recording;
  }

  /** A case of any size, and more often of a large one. */
  large(): Recording {
    const sizes = this.bySize.filter(Boolean);
    return this.best(sizes[Math.floor(sizes.length * Math.sqrt(this.random.fraction()))], 2, 1).recording;
  }

  /** Higher for a case whose patterns few others have, for its size. */
  rarityOf(recording: Recording, patterns: readonly number[] = patternsOf(shapeOf(recording))): number {
    const total = patterns.reduce((sum, pattern) => sum + 1 / (1 + this.counts[pattern]), 0);
    return total / (recording.values.length + 1);
  }

  /** The rarest of `count` random entries, or with a `sign` of -1, the commonest. */
  private best(entries: readonly Entry[], count: number, sign: 1 | -1): Entry {
    const picked = Array.from({ length: count }, () => this.random.pick(entries));
    const scores = picked.map(({ recording, patterns }) => sign * this.rarityOf(recording, patterns));
    return picked[scores.indexOf(Math.max(...scores))];
  }
}

/** A number for each choice. It reads the marks, since building the tree of every mutant would be slow. */
function shapeOf({ marks, values }: Recording): number[] {
  const shape: number[] = [];
  for (const mark of marks) {
    if (mark === ANY_DOMAIN) shape.push(0);
    if (typeof mark !== "object" || mark instanceof Traits) continue;
    const value = values[shape.length];
    const isSmall = mark.kind === "integer" && value >= 0 && value < SMALL;
    shape.push(mix(mark.size | 0) + (mark.kind === "branch" || mark.kind === "more" || isSmall ? value + 1 : 0));
  }
  return shape;
}

function patternsOf(shape: readonly number[]): number[] {
  const patterns = new Set<number>();
  for (const length of PATTERN_LENGTHS) {
    for (let end = 1; end <= shape.length; end++) patterns.add(slotOf(hashOf(shape, Math.max(0, end - length), end)));
  }
  return [...patterns];
}

function hashOf(shape: readonly number[], from: number, to: number): number {
  let hash = 1;
  for (let at = from; at < to; at++) hash = mix(hash + shape[at] + 1);
  return hash | 0;
}

function slotOf(hash: number): number {
  return hash & (TABLE_SIZE - 1);
}
