import { Alphabet } from "../choice/alphabet.js";
import { IntegerRange } from "../choice/domain.js";
import { FloatRange } from "../choice/floats.js";
import type { Leaf, Node, Span } from "../choice/trace.js";
import { type Edit, isSimplest, perTrace, refill } from "./tree.js";

/**
 * A whole number that passes can turn, whatever choices lie behind it: an integer, a branch, a
 * character's rank, a whole float, or all the digits of a wide bigint.
 */
export interface Dial {
  readonly node: Node;
  /** Only dials of one family are compared or turned together. */
  readonly family: "number" | "char" | "branch";
  readonly value: bigint;
  /** The simplest value. */
  readonly origin: bigint;
  readonly min: bigint;
  readonly max: bigint;
  to(value: bigint): Edit;
}

export function abs(n: bigint): bigint {
  return n < 0n ? -n : n;
}

export function least(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

export function distanceOf(dial: Dial): bigint {
  return abs(dial.value - dial.origin);
}

/** 1 or -1: the way from the origin to the value. */
export function sideOf(dial: Dial): bigint {
  return dial.value < dial.origin ? -1n : 1n;
}

/** The value at some distance from the origin, on the side where the dial is now. */
export function valueAt(dial: Dial, distance: bigint): bigint {
  return dial.origin + sideOf(dial) * distance;
}

export function allows(dial: Dial, value: bigint): boolean {
  return value >= dial.min && value <= dial.max;
}

/** Whether its greatest value is near enough to be a plain "as much as it can", and not a failure of its own. */
export function isNarrow(dial: Dial): boolean {
  return dial.max - dial.min <= 10_000n;
}

export function isTurned(dial: Dial): boolean {
  return dial.value !== dial.origin;
}

/** The dial that begins at a leaf, if one does. */
export function dialAt(leaf: Leaf | undefined): Dial | undefined {
  if (!leaf || leaf.parent.frozen) return undefined;
  const { parent, domain, value } = leaf;
  if (parent.kind === "bigint") return leaf === parent.children[0] ? wideDial(parent) : undefined;
  if (domain instanceof Alphabet) return new CharDial(leaf, domain);
  const isNumeric = domain instanceof FloatRange || (domain instanceof IntegerRange && domain.kind !== "more");
  return isNumeric && Number.isSafeInteger(value) ? new NumberDial(leaf, domain) : undefined;
}

function dialsAmong(leaves: readonly Leaf[]): Dial[] {
  return leaves.map(dialAt).filter((dial) => dial !== undefined);
}

/** In the order in which they were drawn. */
export const dialsOf = perTrace(({ leaves }) => dialsAmong(leaves));

export const turnedDialsOf = perTrace(({ leaves }) =>
  dialsAmong(
    leaves.filter((leaf) => leaf.domain.kind !== "more" && (leaf.parent.kind === "bigint" || !isSimplest(leaf))),
  ).filter(isTurned),
);

class NumberDial implements Dial {
  constructor(
    readonly node: Leaf,
    private readonly range: IntegerRange | FloatRange,
  ) {}

  get family(): Dial["family"] {
    return this.range.kind === "branch" ? "branch" : "number";
  }

  get value(): bigint {
    return BigInt(this.node.value);
  }

  get origin(): bigint {
    return BigInt(this.range.at(0));
  }

  get min(): bigint {
    return BigInt(Math.ceil(Math.max(this.range.min, Number.MIN_SAFE_INTEGER)));
  }

  get max(): bigint {
    return BigInt(Math.floor(Math.min(this.range.max, Number.MAX_SAFE_INTEGER)));
  }

  to(value: bigint): Edit {
    return [this.node, [{ value: Number(value) }]];
  }
}

class CharDial implements Dial {
  readonly family = "char";
  readonly origin = 0n;
  readonly min = 0n;
  readonly value: bigint;

  constructor(
    readonly node: Leaf,
    private readonly alphabet: Alphabet,
  ) {
    this.value = BigInt(alphabet.rankOf(node.value));
  }

  get max(): bigint {
    return BigInt(this.alphabet.size - 1);
  }

  to(rank: bigint): Edit {
    return [this.node, [{ value: this.alphabet.at(Number(rank < 0n ? 0n : least(rank, this.max))) }]];
  }
}

/** The value that is `rank` places from the simplest: 0, 1, -1, 2, -2 where the dial has both sides. */
export function valueOfRank(dial: Dial, rank: bigint): bigint {
  const alternating = rank % 2n === 1n ? (rank + 1n) / 2n : -rank / 2n;
  if (dial.min < 0n && dial.max > 0n && allows(dial, alternating)) return alternating;
  return dial.max > dial.origin ? dial.origin + rank : dial.origin - rank;
}

const DIGIT_BITS = 48n;

/** The number that the choices of `gen.bigint` make: a sign if it has two, then digits. The negative side starts at -1. */
export function readWide(choices: readonly number[], isSigned: boolean): bigint {
  const magnitude = choices.slice(isSigned ? 1 : 0).reduce((sum, digit) => (sum << DIGIT_BITS) + BigInt(digit), 0n);
  return isSigned && choices[0] === 1 ? ~magnitude : magnitude;
}

function wideDial(span: Span): Dial {
  const leaves = span.children as Leaf[];
  const isSigned = leaves[0].domain.kind === "branch";
  const digits = leaves.slice(isSigned ? 1 : 0);
  const max = (1n << (DIGIT_BITS * BigInt(digits.length))) - 1n;
  const to = (value: bigint): Edit => {
    const rest = least(value >= 0n ? value : isSigned ? ~value : 0n, max);
    const shifts = digits.map((_, i) => DIGIT_BITS * BigInt(digits.length - 1 - i));
    const plans = shifts.map((shift) => ({ value: Number(BigInt.asUintN(Number(DIGIT_BITS), rest >> shift)) }));
    return refill(span, isSigned ? [{ value: value < 0n ? 1 : 0 }, ...plans] : plans);
  };
  const value = readWide(
    leaves.map((leaf) => leaf.value),
    isSigned,
  );
  return { node: span, family: "number", value, origin: 0n, min: isSigned ? ~max : 0n, max, to };
}
