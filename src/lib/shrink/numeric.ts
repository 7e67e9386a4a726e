import { Alphabet } from "../choice/alphabet.js";
import { IntegerRange } from "../choice/domain.js";
import { type Edit, refill } from "../choice/edit.js";
import { FloatRange } from "../choice/floats.js";
import { type Choice, type Node, perRecording, type Recording, type Span } from "../choice/recording.js";
import type { WideInteger } from "../choice/traits.js";
import { groupsOf, isSimplest } from "./nodes.js";

/**
 * A whole number that passes can move, whatever choices lie behind it: an integer, a branch, a
 * character's rank, a whole float, or all the digits of a wide bigint.
 */
export interface NumericChoice {
  readonly node: Node;
  /** Only those of one family are compared or moved together. */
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

export function distanceOf(numeric: NumericChoice): bigint {
  return abs(numeric.value - numeric.origin);
}

/** 1 or -1: the way from the origin to the value. */
export function sideOf(numeric: NumericChoice): bigint {
  return numeric.value < numeric.origin ? -1n : 1n;
}

/** The value at some distance from the origin, on the side where it is now. */
export function valueAt(numeric: NumericChoice, distance: bigint): bigint {
  return numeric.origin + sideOf(numeric) * distance;
}

export function allows(numeric: NumericChoice, value: bigint): boolean {
  return value >= numeric.min && value <= numeric.max;
}

/** Whether its greatest value is near enough to be a plain "as much as it can", and not a failure of its own. */
export function isNarrow(numeric: NumericChoice): boolean {
  return numeric.max - numeric.min <= 10_000n;
}

export function isReducible(numeric: NumericChoice): boolean {
  return numeric.value !== numeric.origin;
}

/** The numeric choice that begins at a choice, if one does. */
export function numericAt(choice: Choice | undefined): NumericChoice | undefined {
  if (!choice || choice.isFrozen) return undefined;
  const { parent, domain, value } = choice;
  const { wide } = parent.traits;
  if (wide) return choice === parent.children[0] ? wideNumeric(parent, wide) : undefined;
  if (domain instanceof Alphabet) return new CharChoice(choice, domain);
  const isNumeric = domain instanceof FloatRange || (domain instanceof IntegerRange && domain.kind !== "more");
  return isNumeric && Number.isSafeInteger(value) ? new NumberChoice(choice, domain) : undefined;
}

function numericsAmong(choices: readonly Choice[]): NumericChoice[] {
  return choices.map(numericAt).filter((numeric) => numeric !== undefined);
}

/** In the order in which they were drawn. */
export const numericsOf = perRecording(({ choices }) => numericsAmong(choices));

export const reducibleOf = perRecording(({ choices }) =>
  numericsAmong(
    choices.filter((choice) => choice.domain.kind !== "more" && (choice.parent.traits.wide || !isSimplest(choice))),
  ).filter(isReducible),
);

class NumberChoice implements NumericChoice {
  constructor(
    readonly node: Choice,
    private readonly range: IntegerRange | FloatRange,
  ) {}

  get family(): NumericChoice["family"] {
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
    return [this.node, [Number(value)]];
  }
}

class CharChoice implements NumericChoice {
  readonly family = "char";
  readonly origin = 0n;
  readonly min = 0n;
  readonly value: bigint;

  constructor(
    readonly node: Choice,
    private readonly alphabet: Alphabet,
  ) {
    this.value = BigInt(alphabet.rankOf(node.value));
  }

  get max(): bigint {
    return BigInt(this.alphabet.size - 1);
  }

  to(rank: bigint): Edit {
    return [this.node, [this.alphabet.at(Number(rank < 0n ? 0n : least(rank, this.max)))]];
  }
}

/** The value that is `rank` places from the simplest: 0, 1, -1, 2, -2 where it has both sides. */
export function valueOfRank(numeric: NumericChoice, rank: bigint): bigint {
  const alternating = rank % 2n === 1n ? (rank + 1n) / 2n : -rank / 2n;
  if (numeric.min < 0n && numeric.max > 0n && allows(numeric, alternating)) return alternating;
  return numeric.max > numeric.origin ? numeric.origin + rank : numeric.origin - rank;
}

function wideNumeric(span: Span, { min, max, read, write }: WideInteger): NumericChoice {
  const fit = (value: bigint): bigint => (value < min ? min : least(value, max));
  const value = read([...span.recording.values.subarray(span.start, span.end)]);
  return {
    node: span,
    family: "number",
    value,
    origin: fit(0n),
    min,
    max,
    to: (next) => refill(span, write(fit(next))),
  };
}

/** Those that are not at their simplest and share a value with another. */
export function equalGroupsOf(recording: Recording): NumericChoice[][] {
  return groupsOf(reducibleOf(recording), ({ family, value }) => `${family} ${value}`).filter(
    (group) => group.length > 1,
  );
}
