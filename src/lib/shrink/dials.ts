import { Alphabet } from "../choice/alphabet.js";
import { IntegerRange } from "../choice/domain.js";
import { FloatRange } from "../choice/floats.js";
import type { Leaf, Node, Span, Trace } from "../choice/trace.js";
import { type Edit, perTrace, refill } from "./tree.js";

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

export function isTurned(dial: Dial): boolean {
  return dial.value !== dial.origin;
}

/** In the order in which they were drawn. */
export const dialsOf = perTrace(({ leaves }: Trace): Dial[] => {
  const dials: Dial[] = [];
  for (const leaf of leaves) {
    const { parent, domain } = leaf;
    if (parent.frozen || domain.kind === "more") continue;
    const dial = parent.kind !== "bigint" ? leafDial(leaf) : leaf === parent.children[0] && wideDial(parent);
    if (dial) dials.push(dial);
  }
  return dials;
});

export const turnedDialsOf = perTrace((trace) => dialsOf(trace).filter(isTurned));

function leafDial(leaf: Leaf): Dial | undefined {
  const { domain, value } = leaf;
  if (domain instanceof Alphabet) {
    const to = (rank: bigint): Edit => [
      leaf,
      [{ value: domain.at(Math.min(Math.max(Number(rank), 0), domain.size - 1)) }],
    ];
    const max = BigInt(domain.size - 1);
    return { node: leaf, family: "char", value: BigInt(domain.rankOf(value)), origin: 0n, min: 0n, max, to };
  }
  if (!(domain instanceof IntegerRange || domain instanceof FloatRange) || !Number.isSafeInteger(value))
    return undefined;
  return {
    node: leaf,
    family: domain.kind === "branch" ? "branch" : "number",
    value: BigInt(value),
    origin: BigInt(domain.at(0)),
    min: BigInt(Math.ceil(Math.max(domain.min, Number.MIN_SAFE_INTEGER))),
    max: BigInt(Math.floor(Math.min(domain.max, Number.MAX_SAFE_INTEGER))),
    to: (whole) => [leaf, [{ value: Number(whole) }]],
  };
}

const DIGIT_BITS = 48n;

/** Reads the choices of `gen.bigint`: a sign if it has two, then digits. The negative side starts at -1. */
function wideDial(span: Span): Dial {
  const leaves = span.children as Leaf[];
  const isSigned = leaves[0].domain.kind === "branch";
  const digits = leaves.slice(isSigned ? 1 : 0);
  const magnitude = digits.reduce((sum, { value }) => (sum << DIGIT_BITS) + BigInt(value), 0n);
  const max = (1n << (DIGIT_BITS * BigInt(digits.length))) - 1n;
  const to = (value: bigint): Edit => {
    const rest = least(value >= 0n ? value : isSigned ? ~value : 0n, max);
    const shifts = digits.map((_, i) => DIGIT_BITS * BigInt(digits.length - 1 - i));
    const plans = shifts.map((shift) => ({ value: Number(BigInt.asUintN(Number(DIGIT_BITS), rest >> shift)) }));
    return refill(span, isSigned ? [{ value: value < 0n ? 1 : 0 }, ...plans] : plans);
  };
  const value = isSigned && leaves[0].value === 1 ? ~magnitude : magnitude;
  return { node: span, family: "number", value, origin: 0n, min: isSigned ? ~max : 0n, max, to };
}
