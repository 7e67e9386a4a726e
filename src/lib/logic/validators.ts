import { currentCase } from "../base/current.js";
import { DIFF_WIDTH } from "../value/diff.js";
import { deepEqual } from "../value/equal.js";
import { inspect } from "../value/inspect.js";
import { exactKey } from "../value/key.js";
import { abridge } from "../value/long-strings.js";
import { clip, count, listSome } from "../value/text.js";
import { elementsOf, misuse } from "./arguments.js";
import type { Objection } from "./statement.js";

// Each validator gives nothing if all is well, and otherwise a way to say what is wrong.

/** Why an atom is false, or a function that says so when a report is made. Nothing if the atom holds. */
export type Complaint = string | (() => string) | undefined | null;

/** A graph as `[from, to]` pairs, such as a `Map`'s entries. An array or a `Set` as `to` stands for each node in it. */
export type Edges<N> = Iterable<readonly [from: N, to: N | readonly N[] | ReadonlySet<N>]>;

/** The options of `acyclic`. */
export interface GraphOptions {
  /** Whether an edge leads one way only. True by default. */
  directed?: boolean;
}

const MAX_LISTED = 10;
const MAX_ITEM = 80;
const MAX_COMPARISON = 100_000;

/** Only a boolean will do: a promise or a claim is truthy whatever it says. */
export function test(condition: boolean): Objection | undefined {
  if (typeof condition !== "boolean") throw misuse("The result of a test", "true or false", condition);
  return condition ? undefined : true;
}

export function atom(complaint: Complaint): Objection | undefined {
  if (complaint === undefined || complaint === null) return undefined;
  if (typeof complaint === "function") return () => String(complaint());
  if (typeof complaint === "string") return complaint;
  throw misuse("The result of an atom", "a reason, or undefined if it holds", complaint);
}

export function equal<A>(actual: A, expected: A, equals: (a: A, b: A) => boolean = deepEqual): Objection | undefined {
  if (!test(equals(actual, expected))) return undefined;
  return () => {
    const sides = { expected: inspect(expected, DIFF_WIDTH), actual: inspect(actual, DIFF_WIDTH) };
    if (sides.expected === sides.actual) return { message: `Not equal, though both now print as ${brief(actual)}` };
    const both = sides.expected + sides.actual;
    if (!both.includes("\n") && both.length <= 2 * MAX_ITEM) {
      return { message: `Expected ${sides.expected}, but got ${sides.actual}` };
    }
    return { message: "Not equal", comparison: fromFirstDifference(sides.expected, sides.actual) };
  };
}

/** Keeps a huge comparison short, without losing the place where it differs. */
function fromFirstDifference(expected: string, actual: string): { expected: string; actual: string } {
  if (expected.length + actual.length <= MAX_COMPARISON) return { expected, actual };
  let same = 0;
  while (expected[same] === actual[same]) same++;
  const start = Math.max(0, same - 200);
  const cut = (text: string): string => `${start > 0 ? "…" : ""}${clip(text.slice(start), 2000)}`;
  return { expected: cut(expected), actual: cut(actual) };
}

export function distinct(keys: Iterable<unknown>): Objection | undefined {
  const counts = new Map<unknown, number>();
  let total = 0;
  for (const key of elementsOf("distinct", keys)) {
    counts.set(key, (counts.get(key) ?? 0) + 1);
    total++;
  }
  if (counts.size === total)
    return warnOfIdentity("distinct", counts.keys(), (keys) => new Set(keys).size < keys.length);
  const repeated = [...counts].filter(([, times]) => times > 1);
  return () => ({
    message: `Duplicates: ${listSome(repeated, MAX_LISTED, ([key, times]) => `${brief(key)} (${count(times, "time")})`)}`,
  });
}

export function whitelist<K>(allowed: Iterable<K>, items: Iterable<K>): Objection | undefined {
  return offenders("Not allowed", elementsOf("whitelist", items), setOf("whitelist", allowed), false);
}

export function blacklist<K>(forbidden: Iterable<K>, items: Iterable<K>): Objection | undefined {
  const [all, set] = [[...elementsOf("blacklist", items)], setOf("blacklist", forbidden)];
  const isForbidden = (keys: unknown[]): boolean =>
    offenders("", keys, new Set(Array.from(set, exactKey)), true) !== undefined;
  return offenders("Forbidden", all, set, true) ?? warnOfIdentity("blacklist", all, isForbidden);
}

export function allPresent<K>(required: Iterable<K>, items: Iterable<K>): Objection | undefined {
  return offenders("Missing", elementsOf("allPresent", required), setOf("allPresent", items), false);
}

/** For a claim that holds. Warns if it `fails` once the objects among `items` are compared by their content. */
function warnOfIdentity(caller: string, items: Iterable<unknown>, fails: (keys: unknown[]) => boolean): undefined {
  const t = currentCase();
  const objects = t ? [...items].filter((item) => typeof item === "object" && item !== null) : [];
  try {
    if (objects.length === 0 || !fails(objects.map(exactKey))) return;
  } catch {
    // Content that is too deep to read, or has a getter that throws, must not make the claim false.
    return;
  }
  t?.warn(
    "identity",
    `${caller} holds only because it compares objects by identity: some are equal in content. Give it keys, such as ids.`,
  );
}

export function setOf<K>(caller: string, items: Iterable<K>): ReadonlySet<K> {
  return items instanceof Set ? items : new Set(elementsOf(caller, items));
}

function offenders<K>(title: string, items: Iterable<K>, set: ReadonlySet<K>, isIn: boolean): Objection | undefined {
  const found = new Set<K>();
  for (const item of items) if (set.has(item) === isIn) found.add(item);
  return found.size === 0 ? undefined : () => ({ message: `${title}: ${listSome([...found], MAX_LISTED, brief)}` });
}

export function isDirected(options: GraphOptions = {}): boolean {
  const { directed = true, ...unknown } = options ?? {};
  if (typeof options === "object" && typeof directed === "boolean" && Object.keys(unknown).length === 0) {
    return directed;
  }
  throw misuse("acyclic: the options", "{ directed: true } or { directed: false }", options);
}

export function acyclic<N>(edges: Edges<N>, directed: boolean): Objection | undefined {
  const neighbours = neighboursOf(edges, directed);
  const cycle = findCycle(neighbours, directed);
  if (!cycle) {
    return warnOfIdentity("acyclic", neighbours.keys(), () => {
      const merged = Array.from(neighbours, ([from, to]) => [exactKey(from), to.map(exactKey)] as const);
      return findCycle(neighboursOf(merged, true), directed) !== undefined;
    });
  }
  return () => {
    const isLong = cycle.length > 2 * MAX_LISTED;
    const nodes = (isLong ? [...cycle.slice(0, MAX_LISTED), ...cycle.slice(-MAX_LISTED)] : cycle).map(brief);
    if (isLong) nodes.splice(MAX_LISTED, 0, `… ${count(cycle.length - nodes.length, "more", "more")} …`);
    return { message: `Cycle: ${[...nodes, nodes[0]].join(directed ? " → " : " — ")}` };
  };
}

function neighboursOf<N>(edges: Edges<N>, directed: boolean): Map<N, N[]> {
  const neighbours = new Map<N, N[]>();
  const link = (from: N, to: N): unknown => neighbours.get(from)?.push(to) ?? neighbours.set(from, [to]);
  for (const edge of elementsOf("acyclic", edges)) {
    if (!Array.isArray(edge) || edge.length !== 2) throw misuse("acyclic: an edge", "a pair, [from, to]", edge);
    const [from, to] = edge;
    for (const target of Array.isArray(to) || to instanceof Set ? to : [to]) {
      link(from, target);
      if (!directed) link(target, from);
    }
  }
  return neighbours;
}

const FINISHED = -1;

/** A depth-first search that keeps its own stack. */
function findCycle<N>(neighbours: Map<N, N[]>, directed: boolean): N[] | undefined {
  const depths = new Map<N, number>();
  const path: N[] = [];
  const tried: number[] = [];
  const enter = (node: N): void => {
    depths.set(node, path.push(node) - 1);
    tried.push(0);
  };
  for (const start of neighbours.keys()) {
    if (!depths.has(start)) enter(start);
    while (path.length > 0) {
      const top = path.length - 1;
      const targets = neighbours.get(path[top]) ?? [];
      if (tried[top] === targets.length) {
        depths.set(path.pop() as N, FINISHED);
        tried.pop();
        continue;
      }
      const next = targets[tried[top]++];
      const depth = depths.get(next);
      if (depth === undefined) enter(next);
      // An undirected edge back to the node before is the edge that led here.
      else if (depth !== FINISHED && (directed || depth !== top - 1)) return path.slice(depth);
    }
  }
  return undefined;
}

function brief(value: unknown): string {
  return abridge(inspect(value), MAX_ITEM);
}
