import { applyEdits } from "../choice/edit.js";
import { Random } from "../choice/random.js";
import { EMPTY_RECORDING, type Recording } from "../choice/recording.js";
import { mix } from "../value/hash.js";
import { MUTATIONS, type Mutation, type MutationContext, mutate } from "./mutate.js";
import { lowerOne, REPAIRS, relate } from "./repair.js";
import { TREE_MUTATIONS } from "./trees.js";

/** Yields the cases to try. Each is answered with what was played, if that was rejected. */
type Moves = Generator<Recording, void, Recording | undefined>;

/** How many choices a case may grow to, for each unit of the `size` setting. */
const LENGTH_PER_SIZE = 2;
const MAX_POOL = 100;
/** A parent is the best of so many. */
const TOURNAMENT = 3;
/** A pattern is so many neighbouring choices of a shape. */
const PATTERN_LENGTH = 5;
/** Integers below this may be indices, and so belong to the shape. */
const SMALL = 4;
const TABLE_SIZE = 2 ** 16;

/** A way to make a case, and how well it has done. */
interface Move {
  readonly mutation: Mutation;
  tries: number;
  gains: number;
}

const moveOf = (mutation: Mutation): Move => ({ mutation, tries: 2, gains: 1 });
const meritOf = ({ tries, gains }: Move): number => gains / tries;

interface Entry {
  readonly recording: Recording;
  readonly patterns: readonly number[];
}

/** Builds larger and more varied cases from those that a precondition accepted. It depends only on its stream and its reports. */
export class Grower {
  private readonly random: Random;
  private readonly context: MutationContext;
  private readonly moves = this.grow();
  private readonly mutations = [...new Set(MUTATIONS), ...TREE_MUTATIONS, lowerOne].map(moveOf);
  private readonly repairs = REPAIRS.map(moveOf);
  private readonly pool: Entry[] = [];
  /** How many accepted cases had each pattern, and whether any had each shape, by hash. */
  private readonly patternCounts = new Uint32Array(TABLE_SIZE);
  private readonly shapes = new Uint8Array(TABLE_SIZE);
  private maxLength: number;
  private answer: Recording | undefined = undefined;
  private lastRejected: Recording | undefined = undefined;
  private move: Move | undefined = undefined;
  private tries = 0;
  private accepted = 0;

  constructor(stream: string, size: number) {
    this.random = new Random(`${stream}\ngrowth`);
    this.context = { random: this.random, donor: () => this.parent(), rejected: () => this.lastRejected };
    this.maxLength = LENGTH_PER_SIZE * size;
  }

  /** The share of its cases that were accepted. */
  get rate(): number {
    return (this.accepted + 1) / (this.tries + 1);
  }

  next(): Recording {
    return this.moves.next(this.answer).value as Recording;
  }

  /** Takes a case that was played, which is `own` if it came from `next`. */
  report(recording: Recording, isAccepted: boolean, own: boolean): void {
    const isNew = isAccepted && this.keep(recording);
    if (!own) return;
    this.tries++;
    if (isAccepted) this.accepted++;
    this.answer = isAccepted ? undefined : recording;
    if (!this.move) this.lastRejected = this.answer ?? this.lastRejected;
    else {
      this.move.tries += isAccepted && !isNew ? 5 : 1;
      if (isNew) this.move.gains++;
    }
  }

  private *grow(): Moves {
    const { random, context } = this;
    for (;;) {
      // A small random case brings in kinds of node that no accepted case has.
      this.move = this.pool.length === 0 || random.chance(0.1) ? undefined : this.choose(this.mutations);
      const mutant = this.move ? this.mutant(this.move) : EMPTY_RECORDING;
      if (!mutant) continue;
      let rejected = yield mutant;
      for (let tries = 0; rejected && tries < 2; tries++) {
        const repair = this.choose(this.repairs);
        const edits = random.chance((2 * meritOf(repair)) / this.rate) && repair.mutation(rejected, context);
        if (!edits || edits.length === 0) continue;
        this.move = repair;
        rejected = yield applyEdits(edits);
      }
    }
  }

  private mutant(move: Move): Recording | undefined {
    const { random, context } = this;
    const relates = random.chance(0.7);
    const mutation: Mutation = (recording) => {
      const edits = move.mutation(recording, context);
      return edits?.length && relates ? [...(relate(recording, context) ?? []), ...edits] : edits;
    };
    const mutant = mutate(this.parent(), context, this.maxLength, [mutation]);
    if (!mutant) move.tries++;
    return mutant;
  }

  /** Each move in proportion to its merit. */
  private choose(moves: readonly Move[]): Move {
    const weightOf = (move: Move) => meritOf(move);
    let left = this.random.fraction() * moves.reduce((sum, move) => sum + weightOf(move), 0);
    for (const move of moves) {
      left -= weightOf(move);
      if (left < 0) return move;
    }
    return moves[0];
  }

  private parent(): Recording {
    return this.pool[this.contest(1)].recording;
  }

  /** The place of the best of a few entries, or with a `sign` of -1, the worst. */
  private contest(sign: 1 | -1): number {
    const { pool, random } = this;
    const places = Array.from({ length: TOURNAMENT }, () => random.below(pool.length));
    const scores = places.map((place) => sign * this.rarityOf(pool[place]));
    return places[scores.indexOf(Math.max(...scores))];
  }

  /** Higher for more patterns, and for those that few cases have. */
  private rarityOf({ patterns }: Entry): number {
    return patterns.reduce((sum, pattern) => sum + 1 / this.patternCounts[pattern], 0);
  }

  /** Adds an accepted case to the pool if its shape is new. */
  private keep(recording: Recording): boolean {
    const shape = shapeOf(recording);
    const slot = hashOf(shape, 0, shape.length);
    if (this.shapes[slot] && this.pool.length > 0) return false;
    this.shapes[slot] = 1;
    const patterns = [...new Set(shape.map((_, i) => hashOf(shape, Math.max(0, i + 1 - PATTERN_LENGTH), i + 1)))];
    for (const pattern of patterns) this.patternCounts[pattern]++;
    this.pool[this.pool.length < MAX_POOL ? this.pool.length : this.contest(-1)] = { recording, patterns };
    return true;
  }
}

/** The choices of a case that decide its structure: branches, lengths and small integers. */
function shapeOf({ choices }: Recording): number[] {
  return choices.map(({ domain, value }) => {
    const isShape = domain.kind === "branch" || domain.kind === "more";
    const isSmall = domain.kind === "integer" && value >= 0 && value < SMALL;
    return mix(domain.size | 0) + (isShape || isSmall ? value + 1 : 0);
  });
}

function hashOf(shape: readonly number[], from: number, to: number): number {
  let hash = 0;
  for (let at = from; at < to; at++) hash = mix(hash + shape[at] + 1);
  return hash & (TABLE_SIZE - 1);
}
