import type { Lengths } from "../choice/domain.js";
import type { Random } from "../choice/random.js";

/** The lengths of a collection that may now and then be very long. Others, such as the steps of a machine, never are. */
export interface LongLengths extends Lengths {
  readonly elements?: Elements;
}

/** The more that elements cost to make and to test, the fewer long collections a run has of them. Of "distinct" ones, none. */
type Elements = "characters" | "numbers" | "values" | "distinct";

/** Takes each of the first few collections of a case past `limit`, if it holds such elements. */
interface Round {
  readonly limit: number;
  readonly elements: readonly Elements[];
  /** What a string is full of: something that the end of a buffer can cut in two, in UTF-16 and in UTF-8. */
  readonly filling?: string;
}

const ROUNDS: readonly Round[] = [
  { limit: 1024, elements: ["characters", "numbers", "values"] },
  { limit: 1024, elements: ["characters"], filling: "😀" },
  { limit: 1024, elements: ["characters"] },
  { limit: 4096, elements: ["characters", "numbers"], filling: "\r\n" },
  { limit: 4096, elements: ["characters"], filling: "😀" },
];
/** The cases of a round: one for each of the first four collections, and one for any of the next few. */
const TARGETS = 5;
const LATER_TARGETS = 8;
/**
 * The rounds fill the second half of a default run, so that short runs stay quick, and then come back rarely. Their
 * cases have odd numbers, since those that take literals have even ones.
 */
const [FIRST_CASE, SPACING, PERIOD] = [501, 20, 5000];
/** A long list of large elements ends early, once its case has made so many choices. */
export const MOST_CHOICES = 50_000;

/** Makes one collection very long in a few cases of a run. They are fixed, because chance would often miss them. */
export class LongCollections {
  /** The round of this case. */
  round = ROUNDS[0];
  /** How many collections come before the long one. Negative if none is to come. */
  private before = -1;

  constructor(private readonly random: Random) {}

  reset(index: number, isAllowed: boolean): void {
    const offset = (index % PERIOD) - FIRST_CASE;
    this.before = -1;
    if (!isAllowed || offset < 0 || offset % SPACING !== 0 || offset >= SPACING * TARGETS * ROUNDS.length) return;
    const target = (offset / SPACING) % TARGETS;
    this.round = ROUNDS[Math.floor(offset / SPACING / TARGETS)];
    this.before = target < TARGETS - 1 ? target : target + this.random.below(LATER_TARGETS);
  }

  get isDue(): boolean {
    return this.before >= 0;
  }

  /** The length of the next collection if that is the long one, and otherwise -1. */
  length({ min, max, elements }: LongLengths): number {
    if (!this.isDue || elements === undefined || elements === "distinct") return -1;
    const { round } = this;
    if (max <= round.limit || min > round.limit || this.before-- > 0 || !round.elements.includes(elements)) return -1;
    return Math.min(max, round.limit + 1 + this.random.below(round.limit / 8));
  }
}
