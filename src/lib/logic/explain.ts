import type { Branch, Cause, Explanation, Reason } from "../value/explanation.js";
import { inspect } from "../value/inspect.js";
import { abridge } from "../value/long-strings.js";
import { clip } from "../value/text.js";
import { type Blame, blame } from "./blame.js";
import { nameOf } from "./name.js";
import { flatten, isChain } from "./shape.js";
import { type Finding, NO_SUBJECT } from "./statement.js";

const MAX = { axioms: 20, reasons: 10, children: 20, depth: 24, branches: 120, errors: 3 };
const MAX_TEXT = { input: 1000, value: 200, name: 200, reason: 1000 };
/** Once so many characters are printed, further reasons are only counted: each might print the whole input. */
const PRINT_BUDGET = 10_000_000;

/** Why a claim failed, with what the engine needs besides the report. */
export interface Diagnosis {
  explanation: Explanation;
  /** The first few errors that atoms threw, one for each axiom. */
  errors: unknown[];
  blame: Blame;
}

interface Node {
  children: Map<string, Node>;
}

interface Visit {
  finding: Finding;
  parent: Node;
  /** The element of the nearest quantifier above. */
  item: unknown;
}

/** Takes time in proportion to the size of the finding, and does not recurse. */
export function diagnose(root: Finding, input: unknown): Diagnosis {
  const causes = new Causes();
  const top: Node = { children: new Map() };
  const pending: Visit[] = [{ finding: root, parent: top, item: NO_SUBJECT }];
  for (let visit = pending.pop(); visit; visit = pending.pop()) {
    const { finding, item } = visit;
    let node = visit.parent;
    const parts = decisiveParts(finding);
    // A part is named for the value that it should have had, so it already speaks for a bare `not` above it.
    if (finding.kind !== "not" || finding.name !== undefined) {
      const name = clip((finding.ok ? "¬" : "") + nameOf(finding), MAX_TEXT.name);
      node = entry(node.children, name, () => ({ children: new Map() }));
      if (parts.length === 0) causes.add(name, finding, item);
    }
    for (let i = parts.length - 1; i >= 0; i--) {
      pending.push({ finding: parts[i], parent: node, item: finding.items ? finding.items[i] : item });
    }
  }
  const [tree] = prune("", top, 0, { left: MAX.branches }).children;
  const explanation = {
    name: clip(nameOf(root), MAX_TEXT.name),
    ...(input !== NO_SUBJECT && { input: abridge(inspect(input), MAX_TEXT.input) }),
    ...causes.summary(),
    tree,
  };
  return { explanation, errors: [...causes.errors.values()], blame: blame(root, [...causes.axioms.keys()]) };
}

/** The parts that gave a finding its value, whether that is true or false. */
function decisiveParts(finding: Finding): readonly Finding[] {
  const { kind, parts, ok } = finding;
  if (isChain(kind)) return flatten(finding).filter((part) => part.ok === ok);
  return kind === "implies" ? parts.slice(-1) : parts;
}

function entry<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as V;
}

function prune(name: string, node: Node, depth: number, budget: { left: number }): Branch {
  const children: Branch[] = [];
  for (const [childName, child] of node.children) {
    if (depth >= MAX.depth || children.length >= MAX.children || budget.left-- <= 0) break;
    children.push(prune(childName, child, depth + 1, budget));
  }
  return { name, children, omitted: node.children.size - children.length };
}

/** The failed axioms, each with its distinct reasons. */
class Causes {
  readonly axioms = new Map<string, { keys: Set<unknown>; reasons: Reason[] }>();
  readonly errors = new Map<string, unknown>();
  private readonly keys = new Set<unknown>();
  private printed = 0;

  add(name: string, finding: Finding, item: unknown): void {
    const { keys, reasons } = entry(this.axioms, name, () => ({ keys: new Set(), reasons: [] as Reason[] }));
    const { objection, subject } = finding;
    if (typeof objection === "object" && this.errors.size < MAX.errors) {
      entry(this.errors, name, () => objection.thrown);
    }
    const isFirstShown = keys.size === 0 && this.axioms.size <= MAX.axioms;
    const reason = isFirstShown || this.printed < PRINT_BUDGET ? this.reason(finding, item) : undefined;
    const unprinted = typeof objection === "string" ? objection : subject === NO_SUBJECT ? finding : subject;
    const key = reason ? reason.message + (reason.comparison ? Object.values(reason.comparison) : "") : unprinted;
    if (reason && !keys.has(key) && reasons.length < MAX.reasons) {
      reasons.push({ ...reason, message: clip(reason.message, MAX_TEXT.reason) });
    }
    this.printed += reason ? String(key).length : 0;
    keys.add(key);
    this.keys.add(key);
  }

  summary(): Pick<Explanation, "axiomCount" | "causeCount" | "causes"> {
    const causes = [...this.axioms].slice(0, MAX.axioms).map(([axiom, { keys, reasons }]): Cause => {
      return { axiom, reasons, omitted: keys.size - reasons.length };
    });
    return { axiomCount: this.axioms.size, causeCount: this.keys.size, causes };
  }

  private reason({ kind, ok, objection, subject }: Finding, item: unknown): Reason {
    const where = (): string => (item === NO_SUBJECT ? "" : ` for input [${this.show(item)}]`);
    if (kind !== "atom") return { message: `There are no elements${where()}` };
    if (typeof objection === "object") return { message: `Threw${where()}: ${describeError(objection.thrown)}` };
    try {
      const given = typeof objection === "function" ? objection() : objection;
      if (typeof given === "object") return { ...given, message: given.message + where() };
      if (typeof given === "string" && given !== "") return { message: given };
    } catch (thrown) {
      return { message: `Its reason threw${where()}: ${describeError(thrown)}` };
    }
    const about = subject === NO_SUBJECT ? item : subject;
    if (about !== NO_SUBJECT) return { message: `Invalid input [${this.show(about)}]` };
    return { message: ok ? "Holds, but should not" : "Does not hold" };
  }

  private show(value: unknown): string {
    const text = inspect(value);
    this.printed += text.length;
    return abridge(text, MAX_TEXT.value);
  }
}

function describeError(thrown: unknown): string {
  try {
    if (thrown instanceof Error) return `${thrown.name}: ${thrown.message}`;
  } catch {
    // A proxy, or a getter that throws.
  }
  return inspect(thrown);
}
