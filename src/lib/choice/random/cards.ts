import type { Dice } from "../dice.js";
import type { IntegerRange } from "../domain.js";
import { Mix } from "./mix.js";

// Where integers break programs. The tactics are tables and not functions, because a jump that the processor cannot
// predict costs more than all the rest of a draw.

export const POWERS_OF_TWO = Array.from({ length: 65 }, (_, exponent) => Number(1n << BigInt(exponent)));
export const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** Where bytes, words, single and double floats run out, and binary prefixes begin. */
export const WORD_LIMITS = [7, 8, 10, 15, 16, 20, 24, 31, 32, 53].map((exponent) => POWERS_OF_TWO[exponent]);
/** The radices of clocks, calendars and angles, and the numbers that people choose for limits. */
const ROUND = [
  ...[12, 24, 60, 90, 180, 360, 365, 1440, 3600, 60_000, 86_400, 3_600_000, 86_400_000],
  ...[1, 10, 100].flatMap((scale) => [20, 25, 30, 40, 50, 75].map((number) => number * scale)),
  ...[120, 150, 600, 800, 1500, 20_000, 30_000, 50_000, 500_000],
];

const [ZERO, ORIGIN, MIN, MAX, MIDDLE] = [0, 1, 2, 3, 4];
const [FIXED, BY_SIZE, BY_RANGE] = [0, 1, 2];

/** The integers `anchor + sign * (offset + n)`, for each n below `width`, to which `grows` may add. */
interface Card {
  readonly anchor: number;
  readonly sign: number;
  readonly offset: number;
  readonly width: number;
  readonly grows: number;
}

export type Deck = Mix<readonly Card[]>;

function card(anchor: number, sign: number, offset: number, width = 1, grows = FIXED): Card {
  return { anchor, sign, offset, width, grows };
}

export const UNIFORM = [card(MIN, 1, 0, 0, BY_RANGE)];
/** One tactic holds them all, so that a case that favours it tries them against each other. */
const EXTREME = [
  ...[card(MIN, 1, 0), card(MAX, 1, 0), card(ORIGIN, 1, 0)].flatMap((each) => [each, each, each]),
  ...[card(ORIGIN, 1, 1), card(ORIGIN, -1, 1)].flatMap((each) => [each, each]),
  ...[card(MIN, 1, 1, 2), card(MAX, -1, 1, 2), card(MIDDLE, 1, -1, 3)],
];

/** The narrower a range, the fewer landmarks it has and the sooner plain values cover it. */
function buildDeck(breadth: number, bits: number, signs: readonly number[]): Deck {
  const reach = POWERS_OF_TWO[bits];
  // Equal cards lie side by side, because the sweep is sure to meet only what is in one piece.
  const signed = (make: (sign: number) => Card[]): Card[] =>
    signs.flatMap((sign) => make(sign).flatMap((each) => (sign > 0 && signs.length > 1 ? [each, each] : [each])));
  const around = (landmarks: readonly number[], offsets: readonly number[]): Card[] => {
    const reached = landmarks.filter((landmark) => landmark <= reach);
    return signed((sign) => reached.flatMap((landmark) => offsets.map((by) => card(ZERO, sign, landmark + by))));
  };
  const tiny = signed((sign) => [card(ORIGIN, sign, 1, 5)]);
  if (breadth === 0) return new Mix([78, UNIFORM], [9, tiny], [13, EXTREME]);

  const small = [card(ORIGIN, signs[0], 0, 2, BY_SIZE)];
  const smallOfAnySign = [...signs, ...signs.slice(1)].map((sign) => card(ORIGIN, sign, 0, 2, BY_SIZE));
  // Each number of digits is as likely as the next, but those that people count in come twice.
  const floors = POWERS_OF_TWO.slice(6, bits).flatMap((floor) => (floor < 2 ** 17 ? [floor, floor] : [floor]));
  const magnitudes = signed((sign) => floors.map((floor) => card(ORIGIN, sign, floor, floor)));
  const twos = around(POWERS_OF_TWO.slice(7, bits + 1), [-1, 0, 1]);
  const words = around(WORD_LIMITS, [-1, -1, 0, 0, 1]);
  const tens = around(POWERS_OF_TEN.slice(2), [-1, 0, 1]);
  const round = ROUND.filter((number) => number <= reach).map((number) => card(ZERO, signs[0], number));
  const tactics = [UNIFORM, magnitudes, small, smallOfAnySign, tiny, EXTREME, twos, words, tens, round];
  const shares = breadth === 1 ? [53, 8, 13, 3, 3, 6, 6, 2, 2, 4] : [25, 15, 13, 7, 3, 8, 14, 5, 5, 5];
  return new Mix(...tactics.map((cards, i): [number, Card[]] => [shares[i], cards]));
}

const SIGNS = [[1], [-1], [1, -1]];
const decks: (Deck | undefined)[] = new Array(3 * 3 * 64).fill(undefined);

/** Ranges of about the same size, reach and signs share a deck, which is built when first needed. */
export function deckFor({ min, max, size }: IntegerRange): Deck {
  const breadth = size <= 256 ? 0 : size <= 2 ** 17 ? 1 : 2;
  const sides = min >= 0 ? 0 : max <= 0 ? 1 : 2;
  const reach = max > -min ? max : -min;
  const bits = breadth === 0 ? 0 : reach < 2 ** 32 ? 32 - Math.clz32(reach) : 64 - Math.clz32(reach / 2 ** 32);
  const key = 9 * bits + 3 * breadth + sides;
  decks[key] ??= buildDeck(breadth, bits, SIGNS[sides]);
  return decks[key];
}

const anchors = new Float64Array(5);
const growths = new Float64Array(3);

/** An integer from the card that `dice.spot` points at. It may lie outside the range. */
export function deal(dice: Dice, cards: readonly Card[], range: IntegerRange, size: number): number {
  const { min, max } = range;
  const { anchor, sign, offset, width, grows } = cards[dice.cut(cards.length)];
  anchors[ORIGIN] = range.origin;
  anchors[MIN] = min;
  anchors[MAX] = max;
  anchors[MIDDLE] = Math.floor(min / 2 + max / 2);
  growths[BY_SIZE] = size;
  growths[BY_RANGE] = range.size;
  const count = width + growths[grows];
  if (count > 2 ** 40 && cards === UNIFORM) return dice.between(min, max);
  return (
    anchors[anchor] + sign * (offset + (count > 2 ** 40 ? dice.below(count) : Math.floor(dice.fineSpot() * count)))
  );
}
