import { Discard } from "../../choice/discard.js";
import type { Lengths } from "../../choice/domain.js";
import { checkFunction, checkOptions, invalid } from "../../gen/arguments.js";
import { expectGen, type Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { Arbitrary, around } from "../arbitrary.js";
import { ARRAYS, type ArrayConstraints } from "./arrays.js";
import { lengthsOf } from "./size.js";

/** The options that every `uniqueArray` has. */
export interface UniqueArraySharedConstraints extends ArrayConstraints {}

/** The options of a `uniqueArray` that compares as JavaScript does. */
export interface UniqueArrayConstraintsRecommended<T, U> extends ArrayConstraints {
  /** As `Object.is`, which is the default; as a `Set`; or as `===`. */
  comparator?: "SameValue" | "SameValueZero" | "IsStrictlyEqual";
  /** Gives what to compare of an element. */
  selector?: (element: T) => U;
}

/** The options of a `uniqueArray` that compares its elements with a function. */
export interface UniqueArrayConstraintsCustomCompare<T> extends ArrayConstraints {
  /** Whether two elements are the same. */
  comparator: (a: T, b: T) => boolean;
  /** Absent in this form. */
  selector?: undefined;
}

/** The options of a `uniqueArray` that compares parts of its elements with a function. */
export interface UniqueArrayConstraintsCustomCompareSelect<T, U> extends ArrayConstraints {
  /** Whether two results of `selector` are the same. */
  comparator: (a: U, b: U) => boolean;
  /** Gives what to compare of an element. */
  selector: (element: T) => U;
}

/** The options of `uniqueArray`. */
export type UniqueArrayConstraints<T, U> =
  | UniqueArrayConstraintsRecommended<T, U>
  | UniqueArrayConstraintsCustomCompare<T>
  | UniqueArrayConstraintsCustomCompareSelect<T, U>;

/** An array in which no two elements are the same. Objects are compared by identity. */
export function uniqueArray<T, U>(
  element: Gen<T>,
  constraints?: UniqueArrayConstraintsRecommended<T, U>,
): Arbitrary<T[]>;
export function uniqueArray<T>(element: Gen<T>, constraints: UniqueArrayConstraintsCustomCompare<T>): Arbitrary<T[]>;
export function uniqueArray<T, U>(
  element: Gen<T>,
  constraints: UniqueArrayConstraintsCustomCompareSelect<T, U>,
): Arbitrary<T[]>;
export function uniqueArray<T, U>(element: Gen<T>, constraints: UniqueArrayConstraints<T, U>): Arbitrary<T[]>;
export function uniqueArray<T>(element: Gen<T>, constraints: UniqueArrayConstraints<T, T> = {}): Arbitrary<T[]> {
  const name = "fc.uniqueArray";
  expectGen(element, `${name}: the element`);
  checkOptions(name, constraints, [...ARRAYS, "comparator", "selector"]);
  const { comparator = "SameValue", selector = (each: T) => each } = constraints;
  checkFunction(name, "selector", selector);
  const lengths = lengthsOf(name, constraints);
  if (typeof comparator === "function") return comparing(element, lengths, selector, comparator);
  if (Object.hasOwn(KEYS, comparator)) return distinct(element, lengths, (each) => KEYS[comparator](selector(each)));
  throw invalid(name, "comparator", '"SameValue", "SameValueZero", "IsStrictlyEqual" or a function', comparator);
}

/** The options of `set`. */
export interface SetConstraints extends ArrayConstraints {}

/** A `Set` of values from `element`. */
export function set<T>(element: Gen<T>, constraints: SetConstraints = {}): Arbitrary<Set<T>> {
  checkOptions("fc.set", constraints, ARRAYS);
  const lists = distinct(expectGen(element, "fc.set: the element"), lengthsOf("fc.set", constraints), identityOf);
  return lists.map((items) => new Set(items));
}

const identities = new WeakMap<object, symbol>();
const NEGATIVE_ZERO = Symbol();

/** A key that `distinctBy`, which goes by content, compares as a `Set` compares `value`. */
export function identityOf(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (!identities.has(value)) identities.set(value, Symbol());
  return identities.get(value);
}

const KEYS = {
  SameValue: (value: unknown) => (Object.is(value, -0) ? NEGATIVE_ZERO : identityOf(value)),
  SameValueZero: identityOf,
  IsStrictlyEqual: (value: unknown) => (Number.isNaN(value) ? Symbol() : identityOf(value)),
};

export function distinct<T>(element: Gen<T>, lengths: Lengths, distinctBy: (element: T) => unknown): Arbitrary<T[]> {
  // The same choices may give a new object each time, so few choices do not mean few elements.
  const uncounted = element.size < lengths.max ? around(element, element.generate, Number.NaN) : element;
  return new Arbitrary(gen.array(uncounted, { ...lengths, distinctBy }));
}

const REPEATED = new Discard("filter", "the comparator of fc.uniqueArray");
/** How often a list that is long enough tries for a new element before it stops. */
const SPARE_TRIES = 6;

/** A comparator gives no key to look up, so each element is held against all before it. */
function comparing<T>(
  element: Gen<T>,
  lengths: Lengths,
  select: (element: T) => T,
  isSame: (a: T, b: T) => boolean,
): Arbitrary<T[]> {
  return around(gen.array(element, lengths), (source) => {
    let planned = source.planLength(lengths);
    const [items, keys]: T[][] = [[], []];
    for (let attempt = 1; ; attempt++) {
      const start = source.length;
      if (!source.more(lengths, items.length, planned)) return items;
      const item = source.draw(element);
      const key = select(item);
      if (keys.some((other) => isSame(other, key))) {
        if (!source.retry(start, attempt)) throw REPEATED;
        if (attempt >= SPARE_TRIES) planned = Math.max(items.length, lengths.min);
        continue;
      }
      items.push(item);
      keys.push(key);
      attempt = 0;
    }
  });
}
