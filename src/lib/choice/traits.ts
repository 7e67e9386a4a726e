import type { Drawn } from "../value/stand-in.js";

/** How a report prints a value, if not in the usual way. */
export type Style = "hidden" | ((value: unknown) => string);

/** A whole number that takes several choices. */
export interface WideInteger {
  readonly min: bigint;
  readonly max: bigint;
  read(choices: readonly number[]): bigint;
  write(value: bigint): number[];
}

let lastId = 0;

/** What the shrinker, the fuzzer and the printer may know of a span: the choices that made one value. */
export class Traits {
  /** Values with the same id can stand in for each other: the shrinker swaps them, and random cases repeat them. */
  readonly id: number = ++lastId;
  /** It is one choice. */
  readonly isSingle: boolean = false;
  /** Its parts are the elements of a list, even where a fixed length leaves no "one more?" between them. */
  readonly isList: boolean = false;
  /** Its choice is a place in a list of values. */
  readonly isIndex: boolean = false;
  /** Its choice is a time, in milliseconds since 1970. */
  readonly isTime: boolean = false;
  /** Shrinking must leave it as it is. */
  readonly isFrozen: boolean = false;
  /** A test may reject its value. */
  readonly isFiltered: boolean = false;
  /** One of its parts can decide what the next is. */
  readonly isDependent: boolean = false;
  /** The user's code draws its parts, perhaps in a loop. */
  readonly mayLoop: boolean = false;
  /** The user's code makes its value, so nothing says where its parts went. */
  readonly isComputed: boolean = false;
  /** It is a node of a tree. */
  readonly isRecursive: boolean = false;
  /** Its first choice is between a leaf and a node with children. */
  readonly choosesLeaf: boolean = false;
  /** So many choices are added to its own when cases are compared, so that shrinking leaves it and never enters it. */
  readonly extraWeight: number = 0;
  readonly wide: WideInteger | undefined = undefined;
  readonly style: Style | undefined = undefined;
  /** Copies a collection for a report, with each part as it is to be printed. */
  readonly reprint: ((parts: readonly Drawn[], value: never) => object) | undefined = undefined;

  constructor(traits: Partial<Omit<Traits, "with">> = {}) {
    Object.assign(this, traits);
  }

  /** The same id, with what differs from one generator to the next. */
  with(traits: Pick<Partial<Traits>, "wide" | "style">): Traits {
    return new Traits({ ...this, ...traits });
  }
}
