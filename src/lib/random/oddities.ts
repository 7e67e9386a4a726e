import type { Alphabet } from "../choice/alphabet.js";
import type { Lengths } from "../choice/domain.js";
import type { Random } from "../choice/random.js";
import {
  amongOthers,
  around,
  atLimits,
  besideEachClass,
  inside,
  type Layout,
  once,
  repeated,
  scattered,
} from "./text-layouts.js";
import { Weighted } from "./weighted.js";
import { asciiOddities, breaks, codesOf, fragments, otherOddities } from "./words.js";

/** An alphabet of so few characters was chosen for a purpose. It gets no oddities, and is mostly drawn evenly. */
export const FEW = 64;
/** So many strings of a case get the layout of its first. Later ones hold the oddity once, or are left to chance. */
const ALIKE = 3;

type Oddity = readonly number[];

// An outcome with 1 chance in 680 is certain within 1,000 cases. The rows of `besideEachClass` give each character that.
const PLANS = new Weighted<readonly [oddities: () => Oddity[], layouts: readonly Layout[]]>(
  [21, [asciiOddities, [besideEachClass]]],
  [27, [otherOddities, [besideEachClass]]],
  [23, [asciiOddities, [inside, once, around, amongOthers]]],
  [5, [otherOddities, [inside, once, amongOthers]]],
  [7, [fragments, [inside, once]]],
  [17, [breaks, [atLimits(-2), atLimits(-1), atLimits(0), scattered]]],
);

/**
 * Makes strings that are plain but for one odd character or fragment. In a mix of oddities one hides another, by
 * sending the text down the path that escapes or refuses it. The oddity of a case's first string recurs in the others.
 */
export class Oddities {
  private shared: Oddity | undefined = undefined;
  private layout: Layout = once;

  constructor(private readonly random: Random) {}

  reset(): void {
    this.shared = undefined;
  }

  /** The case's string number `ordinal`, if it is to hold the oddity of the first. */
  again(ordinal: number, lengths: Lengths, alphabet: Alphabet, size: number): number[] | undefined {
    const isAlike = ordinal < ALIKE;
    if (this.shared === undefined || (!isAlike && this.random.chance(0.5))) return undefined;
    return this.write(isAlike ? this.layout : once, this.shared, lengths, alphabet, size);
  }

  /** A string for the oddity and layout that `random.remainder` points at, if the alphabet and the bounds allow it. */
  take(ordinal: number, lengths: Lengths, alphabet: Alphabet, size: number): number[] | undefined {
    const { random } = this;
    const [oddities, layouts] = PLANS.take(random);
    const oddity = random.splitFrom(oddities());
    const layout = random.splitFrom(layouts);
    // Even if this string cannot hold it, the next may.
    if (ordinal === 0) [this.shared, this.layout] = [oddity, layout];
    return this.write(layout, oddity, lengths, alphabet, size);
  }

  /** A very long string that is full of `filling`. Without one, half have an oddity at each limit. */
  long(length: number, filling: string | undefined, alphabet: Alphabet): number[] | undefined {
    const { random } = this;
    const lengths = { min: length, max: length };
    if (filling) return this.write(repeated, codesOf(filling), lengths, alphabet, length);
    return random.chance(0.5) ? this.write(atLimits(-1), random.pick(breaks()), lengths, alphabet, length) : undefined;
  }

  private write(layout: Layout, oddity: Oddity, lengths: Lengths, alphabet: Alphabet, size: number) {
    const { random } = this;
    const most = Math.min(lengths.max, lengths.min + 3 * size);
    if (alphabet.size <= FEW || oddity.length > most || !oddity.every((code) => alphabet.has(code))) return undefined;
    const codes = layout(random, oddity, Math.min(size, most));
    if (codes.length > most) codes.length = most;
    while (codes.length < lengths.min) codes.push(alphabet.at(random.below(26)));
    for (let i = 0; i < codes.length; i++) if (!alphabet.has(codes[i])) codes[i] = alphabet.at(random.below(26));
    return codes;
  }
}
