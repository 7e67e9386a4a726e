import { Random } from "../choice/random.js";
import type { Choice, Recording } from "../choice/recording.js";
import { layoutOf, withValue } from "./layout.js";
import { type MutationContext, mutate } from "./mutate.js";
import { anyStep, boundsOf } from "./numbers.js";

/** Yields the cases to try, or nothing for a random one. Each is answered with its score, which is -Infinity if it had none. */
type Moves = Generator<Recording | undefined, void, number>;

/** How many choices a case may gain for each unit of the `size` setting. Without a limit, lists could double for ever. */
const GROWTH_PER_SIZE = 40;
/** After so many cases without a better score, the search turns more and more to new random cases. */
const MAX_FRUITLESS = 100;

/** Climbs towards a higher score for one label. What it tries depends only on its stream and the scores it is given. */
export class Climber {
  private readonly random: Random;
  private readonly context: MutationContext;
  private readonly moves = this.climb();
  private readonly maxLength: number;
  private previous: Recording;
  private answer = 0;
  private stale = 0;

  constructor(
    stream: string,
    size: number,
    private recording: Recording,
    private score: number,
  ) {
    this.random = new Random(stream);
    this.previous = recording;
    this.context = { random: this.random, donor: () => this.previous };
    this.maxLength = recording.values.length + GROWTH_PER_SIZE * size;
  }

  next(): Recording | undefined {
    this.stale++;
    return this.moves.next(this.answer).value ?? undefined;
  }

  /** Takes the score of a case, which is `own` if it came from `next`. */
  report(score: number, recordingOf: () => Recording, own: boolean): void {
    if (own) this.answer = score;
    if (score > this.score) [this.previous, this.stale] = [this.recording, 0];
    // An equal score is accepted, so that the search can cross a plateau.
    if (score > this.score || (own && score === this.score)) [this.recording, this.score] = [recordingOf(), score];
  }

  /** Shares the cases between two ways to move, in proportion to how often each has lately gained. */
  private *climb(): Moves {
    const { random } = this;
    const merits = [0.5, 0.5];
    for (;;) {
      const { score, recording } = this;
      const { numbers } = layoutOf(recording);
      if (random.chance(Math.min(0.7, (this.stale / MAX_FRUITLESS - 1) / 3)) && this.stale > MAX_FRUITLESS)
        yield undefined;
      else {
        const way = numbers.length > 0 && random.chance((0.4 * merits[0]) / (0.4 * merits[0] + merits[1])) ? 0 : 1;
        if (way === 0) yield* this.slide(random.pick(numbers));
        else yield mutate(recording, this.context, this.maxLength);
        merits[way] = 0.9 * merits[way] + 0.1 * (this.score > score ? 1 : 0.05);
      }
    }
  }

  /** Moves one number for as long as that pays: in longer steps while they gain, and in shorter once they overshoot. */
  private *slide({ start: at, domain }: Choice): Moves {
    const { random } = this;

    let step = anyStep(random, domain, this.recording.values[at]) * (random.chance(0.5) ? 1 : -1);
    const { min, max } = boundsOf(domain);
    let hasGained = false;
    for (let tries = 0; tries < 40 && this.recording.choices[at]?.domain === domain; tries++) {
      const { recording, score } = this;
      const from = recording.values[at];
      function* reach(distance: number): Generator<Recording, number, number> {
        const moved = withValue(recording, at, from + distance);
        return Object.is(moved.values[at], from) ? Number.NEGATIVE_INFINITY : yield moved;
      }
      const ahead = yield* reach(step);
      const behind = ahead > score ? Number.NaN : yield* reach(-step);
      if (ahead > score || behind > score) {
        hasGained = true;
        step *= (ahead > score ? 1 : -1) * (Math.abs(step) < (max - min) / 4 ? 4 : 1);
        continue;
      }
      // The top lies between the two. Were it a sharp one, it would be here.
      const offset = (step * (ahead - behind)) / (2 * (score - Math.min(ahead, behind)));
      if (Number.isFinite(offset))
        hasGained = (yield* reach(domain.kind === "float" ? offset : Math.round(offset))) > score || hasGained;
      step = domain.kind === "float" ? step / 4 : Math.trunc(step / 4);
      if (step === 0 || ahead === score || (!hasGained && tries > 0)) return;
      if (tries > 0 && this.stale > 8) return;
    }
  }
}
