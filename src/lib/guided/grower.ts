import { applyEdits } from "../choice/edit.js";
import { Random } from "../choice/random.js";
import { EMPTY_RECORDING, type Recording } from "../choice/recording.js";
import { MUTATIONS, type Mutation, type MutationContext, mutate } from "./mutate.js";
import { lowerOne, REPAIRS, relate } from "./repair.js";
import { ShapePool } from "./shapes.js";
import { TREE_MUTATIONS } from "./trees.js";

/** Yields the cases to try. Each is answered with what was played, if that was rejected. */
type Tries<Result = void> = Generator<Recording, Result, Recording | undefined>;

/** How many choices a case may grow to, for each unit of the `size` setting. */
const LENGTH_PER_SIZE = 2;
/** Large cases are rejected more often, and would be crowded out if a parent had only one try. */
const TRIES_PER_PARENT = 12;
const MAX_REPAIRS = 4;
/** A case of a known shape uses up one of the runs, where a rejected one uses only time. */
const COST_OF_KNOWN_SHAPE = 5;

/** A mutation or a repair, with the new shapes that it has given and what they cost. */
interface Move {
  readonly mutation: Mutation;
  gains: number;
  cost: number;
}

interface Mutant {
  /** Missing for a random case. */
  readonly move?: Move;
  readonly recording: Recording;
}

const moveOf = (mutation: Mutation): Move => ({ mutation, gains: 1, cost: 2 });
const meritOf = ({ gains, cost }: Move): number => gains / cost;
const weightOf = (move: Move): number => Math.sqrt(meritOf(move));
const RANDOM: Mutant = { recording: EMPTY_RECORDING };

/**
 * Builds larger and more varied cases from those that a precondition accepted. What it tries depends only on its
 * stream and on the cases that it is told of.
 */
export class Grower {
  private readonly random: Random;
  private readonly pool: ShapePool;
  private readonly context: MutationContext;
  private readonly maxLength: number;
  private readonly tries = this.grow();
  private readonly mutations = [...new Set(MUTATIONS), ...TREE_MUTATIONS, lowerOne].map(moveOf);
  private readonly repairs = REPAIRS.map(moveOf);
  private move: Move | undefined = undefined;
  private answer: Recording | undefined = undefined;
  /** The latest random case that was rejected. It may have kinds of part that no accepted case has. */
  private rejected: Recording | undefined = undefined;
  private longestGiven = 0;
  private played = 0;
  private accepted = 0;

  constructor(stream: string, size: number) {
    const random = new Random(`${stream}\ngrowth`);
    const pool = new ShapePool(random);
    const donor = (): Recording => {
      if (this.rejected && random.chance(0.25)) return this.rejected;
      return random.chance(0.5) ? pool.rare() : pool.large();
    };
    [this.random, this.pool, this.context] = [random, pool, { random, donor }];
    this.maxLength = LENGTH_PER_SIZE * size;
  }

  /** The share of its cases that were accepted. */
  get rate(): number {
    return (this.accepted + 1) / (this.played + 1);
  }

  next(): Recording {
    return this.tries.next(this.answer).value as Recording;
  }

  /** Takes a case that was played, which is `own` if it came from `next`. */
  report(recording: Recording, isAccepted: boolean, own: boolean): void {
    // Parts that are drawn afresh can take a mutant past `maxLength`, again and again.
    if (!own && isAccepted) this.longestGiven = Math.max(this.longestGiven, recording.values.length);
    const fits = recording.values.length <= 2 * Math.max(this.maxLength, this.longestGiven);
    const isNew = isAccepted && fits && this.pool.add(recording);
    if (!own) return;
    this.played++;
    if (isAccepted) this.accepted++;
    else this.pool.noteRejected(recording);
    this.answer = isAccepted ? undefined : recording;
    const { move } = this;
    if (!move) this.rejected = this.answer ?? this.rejected;
    else {
      move.cost += isAccepted && !isNew ? COST_OF_KNOWN_SHAPE : 1;
      move.gains += Number(isNew);
    }
  }

  /** Seeks rare patterns and large sizes by turns. */
  private *grow(): Tries {
    const { random, pool } = this;
    for (;;) {
      if (pool.isEmpty || random.chance(0.1)) {
        yield* this.attempt(RANDOM);
        continue;
      }
      const seeksRare = random.chance(0.5);
      const parent = seeksRare ? pool.rare() : pool.large();
      for (let tries = 0; tries < TRIES_PER_PARENT; tries++) {
        if (yield* this.attempt(seeksRare ? this.rarestMutant(parent) : this.reshapedMutant(parent))) break;
      }
    }
  }

  /** Tries a case, and then the repairs that have paid so far. True if any was accepted. */
  private *attempt({ move, recording }: Mutant): Tries<boolean> {
    const { random } = this;
    this.move = move;
    const first = yield recording;
    let rejected = first;
    for (let tries = 0; first && rejected && tries < MAX_REPAIRS; tries++) {
      const repair = this.choose(this.repairs);
      if (!random.chance((2 * meritOf(repair)) / this.rate)) continue;
      const edits = repair.mutation(random.chance(0.5) ? first : rejected, this.context);
      if (!edits?.length) continue;
      this.move = repair;
      rejected = yield applyEdits(edits);
    }
    return !rejected;
  }

  private rarestMutant(parent: Recording): Mutant {
    const mutants = Array.from({ length: 3 }, () => this.mutant(parent));
    const scores = mutants.map(({ recording }) => this.pool.rarityOf(recording));
    return mutants[scores.indexOf(Math.max(...scores))];
  }

  /** Changes that leave the structure as it was are accepted most easily, and would otherwise use up the runs. */
  private reshapedMutant(parent: Recording): Mutant {
    for (;;) {
      const mutant = this.mutant(parent);
      const isReshaped = mutant.recording.marks.length !== parent.marks.length && !this.pool.knows(mutant.recording);
      if (isReshaped || this.random.chance(0.25)) return mutant;
    }
  }

  /** Gives a random case if no mutation suits the parent. */
  private mutant(parent: Recording): Mutant {
    const { random, context } = this;
    for (let tries = 0; tries < 8; tries++) {
      const move = this.choose(this.mutations);
      const related = (random.chance(0.7) && relate(parent, context)) || [];
      const mutation: Mutation = () => {
        const edits = move.mutation(parent, context);
        return edits?.length ? [...related, ...edits] : undefined;
      };
      const recording = mutate(parent, context, this.maxLength, [mutation]);
      if (recording) return { move, recording };
      move.cost++;
    }
    return RANDOM;
  }

  /** Moves of more merit come more often, but those that seldom pay are not starved: they may be the only way on. */
  private choose(moves: readonly Move[]): Move {
    let left = this.random.fraction() * moves.reduce((sum, move) => sum + weightOf(move), 0);
    for (const move of moves) {
      left -= weightOf(move);
      if (left < 0) return move;
    }
    return moves[0];
  }
}
