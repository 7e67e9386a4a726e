import { BRAND, type Brand, brandOf } from "../base/brand.js";
import { UsageError } from "../base/usage.js";
import { elementsOf, expectFunction, expectName, misuse } from "./arguments.js";
import { Claim } from "./claim.js";
import type { Connective, Quantifier } from "./shape.js";
import {
  atom,
  connect,
  negate,
  type Objection,
  opaque,
  quantify,
  rename,
  type Statement,
  UNKNOWN,
} from "./statement.js";
import type { Complaint, Edges, GraphOptions } from "./validators.js";
import * as validators from "./validators.js";

/** A proposition, or a function that gives one and is called only if its value can matter. */
export type PropOperand<T> = Prop<T> | (() => Prop<T>);

/** The keys that a validator checks against: always the same, or taken from the value. */
export type Keys<T, K> = Iterable<K> | ((value: T) => Iterable<K>);

/** A named statement about a value of type `T`. It can stand as the body of a property. */
export class Prop<in T> {
  /** @internal */
  readonly statement: Statement;

  /** @internal */
  constructor(statement: Statement) {
    this.statement = statement;
  }

  /** @internal */
  get [BRAND](): Brand {
    return "prop";
  }

  /** Evaluates the proposition for `value`. */
  check(value: T): Claim {
    return new Claim(this.statement.evaluate(value), value);
  }

  /** Both hold. `other` is always evaluated, so that the report has every failure. */
  and(other: PropOperand<T>): Prop<T>;
  and<U>(other: PropOperand<U>): Prop<T & U>;
  and(other: PropOperand<never>): Prop<never> {
    return join("and", [this, other]);
  }

  /** Both hold. `other` is evaluated only where this proposition holds, so it may rely on it. */
  andThen(other: PropOperand<T>): Prop<T>;
  andThen<U>(other: PropOperand<U>): Prop<T & U>;
  andThen(other: PropOperand<never>): Prop<never> {
    return join("andThen", [this, other]);
  }

  /** At least one holds. `other` is not evaluated where this proposition holds. */
  or(other: PropOperand<T>): Prop<T>;
  or<U>(other: PropOperand<U>): Prop<T & U>;
  or(other: PropOperand<never>): Prop<never> {
    return join("or", [this, other]);
  }

  /** Where this proposition holds, so does `conclusion`, which is evaluated only there. */
  implies(conclusion: PropOperand<T>): Prop<T>;
  implies<U>(conclusion: PropOperand<U>): Prop<T & U>;
  implies(conclusion: PropOperand<never>): Prop<never> {
    return join("implies", [this, conclusion]);
  }

  /** Both hold, or neither does. */
  iff(other: PropOperand<T>): Prop<T>;
  iff<U>(other: PropOperand<U>): Prop<T & U>;
  iff(other: PropOperand<never>): Prop<never> {
    return join("iff", [this, other]);
  }

  /** This proposition is false. */
  not(): Prop<T> {
    return new Prop(negate(this.statement));
  }

  /** The same proposition, which reports call `name`. */
  rename(name: string): Prop<T> {
    return new Prop(rename(this.statement, expectName("rename", name)));
  }

  /** This proposition holds for every element. */
  forAll(...none: []): Prop<Iterable<T>> {
    return over("forAll", this.statement, none);
  }

  /** This proposition holds for at least one element. Stops at the first. */
  exists(...none: []): Prop<Iterable<T>> {
    return over("exists", this.statement, none);
  }

  /** This proposition holds for the part of a value that `select` gives. */
  on<S>(select: (value: S) => T): Prop<S> {
    const { statement } = this;
    expectFunction("on: its argument", select);
    return new Prop(opaque(statement, (value) => statement.evaluate(select(value as S))));
  }
}

export function expectProp<T>(what: string, value: Prop<T>): Prop<T> {
  if (brandOf(value) === "prop") return value;
  throw misuse(what, "a Prop", value);
}

function join<T>(kind: Connective, operands: readonly PropOperand<T>[]): Prop<T> {
  const what = `${kind}: each operand`;
  const parts = operands.map((operand) => {
    if (typeof operand !== "function") return expectProp(what, operand).statement;
    return opaque(UNKNOWN, (value) => expectProp(what, operand()).statement.evaluate(value));
  });
  return new Prop(connect(kind, parts));
}

function over<T>(kind: Quantifier, body: Statement, args: readonly unknown[]): Prop<Iterable<T>> {
  if (args.length > 0) throw new UsageError(`${kind} takes no argument. Write p.${kind}().on((value) => items).`);
  const evaluate: Statement["evaluate"] = (items) => quantify(kind, elementsOf(kind, items as Iterable<T>), body);
  return new Prop({ kind, parts: [body], evaluate });
}

/** `functions` are checked now, because calling a non-function inside an atom would only make it false. */
function state<T>(
  caller: string,
  name: string,
  functions: readonly unknown[],
  object: (value: T) => Objection | undefined,
): Prop<T> {
  expectName(`prop.${caller}`, name);
  for (const each of functions) expectFunction(`prop.${caller}: what looks at the value`, each);
  return new Prop(atom(name, object));
}

function itself<T>(value: unknown): T {
  return value as T;
}

/** The validators that compare the items of a value with a set of keys. */
export interface Membership {
  <K>(name: string, keys: Iterable<K>): Prop<Iterable<Widened<K>>>;
  <T, K>(name: string, keys: Keys<T, K>, items: (value: T) => Iterable<K>): Prop<T>;
}

/** A list of literals must accept the values that are not on it. */
export type Widened<K> = K extends string ? string : K extends number ? number : K;

function membership(caller: string, validate: typeof validators.whitelist): Membership {
  return <T, K>(name: string, keys: Keys<T, K>, items: (value: T) => Iterable<K> = itself): Prop<T> => {
    const given = typeof keys === "function" ? keys : validators.setOf(`prop.${caller}`, keys);
    return state(caller, name, [items], (value: T) => {
      return validate(typeof given === "function" ? given(value) : given, items(value));
    });
  };
}

/** Makes propositions: named statements about any value of some type. */
export const prop = {
  /** Holds where `predicate` returns true. A predicate that throws makes it false. */
  test<T>(name: string, predicate: (value: T) => boolean): Prop<T> {
    return state("test", name, [predicate], (value: T) => validators.test(predicate(value)));
  },

  /** Holds where `complain` returns nothing. Otherwise it returns the reason, or a function that makes it. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a function that only asserts returns nothing
  atom<T>(name: string, complain: (value: T) => Complaint | void): Prop<T> {
    return state("atom", name, [complain], (value: T) => validators.atom(complain(value) as Complaint));
  },

  /** Holds where the two results are deeply equal, or equal by `equals`. The report shows how they differ. */
  equal<T, A>(
    name: string,
    actual: (value: T) => A,
    expected: (value: T) => A,
    equals?: (actual: A, expected: A) => boolean,
  ): Prop<T> {
    const functions = equals === undefined ? [actual, expected] : [actual, expected, equals];
    return state("equal", name, functions, (value: T) => validators.equal(actual(value), expected(value), equals));
  },

  /** Holds where no key occurs twice. The keys are the value's own elements, unless `keys` gives others. */
  distinct<T = Iterable<unknown>>(name: string, keys: (value: T) => Iterable<unknown> = itself): Prop<T> {
    return state("distinct", name, [keys], (value: T) => validators.distinct(keys(value)));
  },

  /** Holds where every item is among the keys. The items are the value's own, unless `items` gives others. */
  whitelist: membership("whitelist", validators.whitelist),

  /** Holds where no item is among the keys. The items are the value's own, unless `items` gives others. */
  blacklist: membership("blacklist", validators.blacklist),

  /** Holds where every key is among the items. The items are the value's own, unless `items` gives others. */
  allPresent: membership("allPresent", validators.allPresent),

  /** Holds where the graph has no cycle. The value is its edges, unless `edges` gives them. */
  acyclic<T = Edges<unknown>>(
    name: string,
    ...args: [options?: GraphOptions] | [edges: (value: T) => Edges<unknown>, options?: GraphOptions]
  ): Prop<T> {
    const [edges, options] = typeof args[0] === "function" ? [args[0], args[1]] : [itself<Edges<unknown>>, args[0]];
    const directed = validators.isDirected(options ?? args[1]);
    return state("acyclic", name, [], (value: T) => validators.acyclic(edges(value), directed));
  },

  /** Every one holds. Takes propositions, or an array of them. */
  all<T>(...props: (PropOperand<T> | readonly PropOperand<T>[])[]): Prop<T> {
    return join("and", props.flat());
  },

  /** At least one holds. Takes propositions, or an array of them. */
  any<T>(...props: (PropOperand<T> | readonly PropOperand<T>[])[]): Prop<T> {
    return join("or", props.flat());
  },
};
