import { BRAND, type Brand, brandOf } from "../base/brand.js";
import { type CurrentCase, currentCase } from "../base/current.js";
import { formatExplanation } from "../value/explanation.js";
import { PLAIN } from "../value/palette.js";
import { quote } from "../value/text.js";
import { elementsOf, expectFunction, expectName, misuse } from "./arguments.js";
import { type Diagnosis, diagnose } from "./explain.js";
import { nameOf } from "./name.js";
import type { Connective, Quantifier } from "./shape.js";
import {
  atom,
  connect,
  type Finding,
  NO_SUBJECT,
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

/** A claim, or a function that makes one and is called only if its value can matter. */
export type ClaimOperand = Claim | (() => Claim);

/** A statement that has been evaluated, and can say why it is false. Return it from a body. */
export class Claim {
  /** Whether the claim holds. */
  declare readonly ok: boolean;
  /** @internal */
  readonly finding: Finding;
  /** @internal */
  readonly input: unknown;

  /** @internal */
  constructor(finding: Finding, input: unknown) {
    const t = finding.ok ? undefined : currentCase();
    if (t) expectUse(this, finding, t);
    else this.ok = finding.ok;
    this.finding = finding;
    this.input = input;
  }

  /** @internal */
  get [BRAND](): Brand {
    return "claim";
  }

  /** Why the claim is false: its root causes and its failure tree. Empty if it holds. */
  get report(): string {
    return this.ok ? "" : formatExplanation(this.diagnose().explanation, PLAIN);
  }

  /** @internal */
  diagnose(): Diagnosis {
    return diagnose(this.finding, this.input);
  }

  /** Both hold. `other` is always evaluated, so that the report has every failure. */
  and(other: ClaimOperand): Claim {
    return join("and", [this, other]);
  }

  /** Both hold. A function is not called if this claim is false, so it may rely on it. */
  andThen(other: ClaimOperand): Claim {
    return join("andThen", [this, other]);
  }

  /** At least one holds. A function is not called if this claim holds. */
  or(other: ClaimOperand): Claim {
    return join("or", [this, other]);
  }

  /** If this claim holds, so does `conclusion`. A function is not called if this claim is false. */
  implies(conclusion: ClaimOperand): Claim {
    return join("implies", [this, conclusion]);
  }

  /** Both hold, or neither does. */
  iff(other: ClaimOperand): Claim {
    return join("iff", [this, other]);
  }

  /** This claim is false. */
  not(): Claim {
    return new Claim(negate(statementOf("not", this)).evaluate(NO_SUBJECT), this.input);
  }

  /** The same claim, which reports call `name`. */
  rename(name: string): Claim {
    return new Claim(rename(statementOf("rename", this), expectName("rename", name)).evaluate(NO_SUBJECT), this.input);
  }
}

/** The false claims of running cases that nothing has looked at. */
const unused = new WeakSet<Claim>();

const FALSE: PropertyDescriptor = {
  enumerable: true,
  get(this: Claim): boolean {
    unused.delete(this);
    return false;
  },
};

/** A claim fails nothing unless it is returned, so one that is false and dropped draws a warning. */
function expectUse(claim: Claim, finding: Finding, t: CurrentCase): void {
  Object.defineProperty(claim, "ok", FALSE);
  unused.add(claim);
  t.cleanup(() => {
    if (unused.has(claim))
      t.warn(
        "unchecked",
        `The claim ${quote(nameOf(finding))} was false, but nothing used it. Return it from the body.`,
      );
  });
}

function findingOf(what: string, value: Claim): Finding {
  if (brandOf(value) !== "claim") throw misuse(what, "a claim", value);
  unused.delete(value);
  return value.finding;
}

function statementOf(caller: string, operand: ClaimOperand): Statement {
  const what = `${caller}: each operand`;
  if (typeof operand === "function") return opaque(UNKNOWN, () => findingOf(what, operand()));
  const finding = findingOf(what, operand);
  return opaque(finding, () => finding);
}

function join(kind: Connective, operands: readonly ClaimOperand[]): Claim {
  const parts = operands.map((operand) => statementOf(kind, operand));
  return new Claim(connect(kind, parts).evaluate(NO_SUBJECT), NO_SUBJECT);
}

function over<T>(kind: Quantifier, items: Iterable<T>, body: (item: T, index: number) => Claim): Claim {
  const what = `claim.${kind}: the result for each element`;
  expectFunction(`claim.${kind}: the second argument`, body);
  let index = 0;
  const each = opaque(UNKNOWN, (item) => findingOf(what, body(item as T, index++)));
  return new Claim(quantify(kind, elementsOf(`claim.${kind}`, items), each), NO_SUBJECT);
}

function state(caller: string, name: string, object: () => Objection | undefined): Claim {
  return new Claim(atom(expectName(caller, name), object).evaluate(NO_SUBJECT), NO_SUBJECT);
}

/** Makes claims: statements about data that is at hand. */
export const claim = {
  /** Holds if `condition` is true. A function that throws makes the claim false. */
  test(name: string, condition: boolean | (() => boolean)): Claim {
    return state("claim.test", name, () => validators.test(typeof condition === "function" ? condition() : condition));
  },

  /** Holds if there is no `reason` against it. A function is called only to make the report. */
  atom(name: string, reason: Complaint): Claim {
    return state("claim.atom", name, () => validators.atom(reason));
  },

  /** Holds if the two are deeply equal, or equal by `equals`. The report shows how they differ. */
  equal<A>(name: string, actual: A, expected: A, equals?: (actual: A, expected: A) => boolean): Claim {
    if (equals !== undefined) expectFunction("claim.equal: the equality", equals);
    return state("claim.equal", name, () => validators.equal(actual, expected, equals));
  },

  /** Holds if no key occurs twice. Keys are compared as a `Set` compares them. */
  distinct(name: string, keys: Iterable<unknown>): Claim {
    return state("claim.distinct", name, () => validators.distinct(keys));
  },

  /** Holds if every item is among the `allowed`. */
  whitelist<K>(name: string, allowed: Iterable<K>, items: Iterable<K>): Claim {
    return state("claim.whitelist", name, () => validators.whitelist(allowed, items));
  },

  /** Holds if no item is among the `forbidden`. */
  blacklist<K>(name: string, forbidden: Iterable<K>, items: Iterable<K>): Claim {
    return state("claim.blacklist", name, () => validators.blacklist(forbidden, items));
  },

  /** Holds if everything `required` is among the items. */
  allPresent<K>(name: string, required: Iterable<K>, items: Iterable<K>): Claim {
    return state("claim.allPresent", name, () => validators.allPresent(required, items));
  },

  /** Holds if the graph has no cycle. The report shows one. */
  acyclic<N>(name: string, edges: Edges<N>, options?: GraphOptions): Claim {
    return state("claim.acyclic", name, () => validators.acyclic(edges, validators.isDirected(options)));
  },

  /** Every one holds. Takes claims, or an array of them. */
  all(...claims: (ClaimOperand | readonly ClaimOperand[])[]): Claim {
    return join("and", claims.flat());
  },

  /** At least one holds. Takes claims, or an array of them. */
  any(...claims: (ClaimOperand | readonly ClaimOperand[])[]): Claim {
    return join("or", claims.flat());
  },

  /** The claim that `body` makes holds for every item. */
  forAll<T>(items: Iterable<T>, body: (item: T, index: number) => Claim): Claim {
    return over("forAll", items, body);
  },

  /** The claim that `body` makes holds for at least one item. Stops at the first. */
  exists<T>(items: Iterable<T>, body: (item: T, index: number) => Claim): Claim {
    return over("exists", items, body);
  },
};
