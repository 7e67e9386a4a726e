import { type Task, wait } from "../base/task.js";
import { isFatal, isSameFailure, type Signature } from "../case/fault.js";
import { type Entry, isInput, Transcript } from "../case/transcript.js";
import { ANY_VALUE, type ValueNode, ValueTree } from "../case/value-tree.js";
import { Random } from "../choice/random.js";
import { replaying } from "../choice/replay.js";
import { fingerprint } from "../value/hash.js";
import { standIn } from "../value/stand-in.js";
import { CallBudget } from "./call-budget.js";
import type { Property } from "./property.js";
import type { Failure } from "./result.js";
import { RANDOM_VARIANTS, variantsOf } from "./variants.js";

/** Finds the values of a failing case that do not matter, by trying others in their place. */
export interface VaryJob {
  kind: "vary";
  choices: readonly number[];
  signature: Signature;
  /** The time allowed for each try. */
  timeout: number;
}

export interface VaryResult {
  /** The indexes of the inputs for which any value fails. */
  irrelevant: number[];
  /** For each input that has a mark on it or within it, its print with the marks. */
  marked: Record<number, string | undefined>;
}

const LIMITS = { calls: 5000, ms: 10_000 };
const MAX_CHOICES = 2000;
/** More marks than this in one collection would hide its values. */
const MAX_FIELDS = 24;
const MAX_ELEMENTS = 6;
/** How many times a value is varied together with those that are marked already. */
const JOINT_TRIES = 50;

type Change = readonly [node: ValueNode, choices: readonly number[]];

export function* vary(property: Property, job: VaryJob): Task<VaryResult> {
  const result: VaryResult = { irrelevant: [], marked: {} };
  if (job.choices.length > MAX_CHOICES) return result;
  const transcript = new Transcript();
  const tree = new ValueTree(transcript);
  const draws = new Map<number, ValueNode>();
  const t = property.prepare(replaying(job.choices, { observer: tree }), {
    transcript,
    timeout: job.timeout,
    onDraw: (kind) => void (kind === "draw" && draws.set(transcript.inputs.length - 1, tree.roots.at(-1) as ValueNode)),
  });
  const args = [...tree.roots];
  yield* property.executeTimed(t);
  if (t.faults) yield* wait(property.notify("onFailure", t));
  if (!isSameFailure(job.signature, t.signature)) return result;
  const entries = transcript.print().entries.filter(isInput);
  const inputs = new Map([...args.entries(), ...draws]);

  const marked = yield* new Variation(property, job, tree.all).markAmong([...inputs.values()]);
  for (const [index, node] of inputs) {
    if (marked.has(node)) result.irrelevant.push(index);
    result.marked[index] = printMarked(node, entries[index], marked);
  }
  return result;
}

/** A failure's entries, each with its marks. */
export function withMarks(entries: readonly Entry[], { marked }: VaryResult): Failure["entries"] {
  let index = 0;
  return entries.map((entry) => {
    const text = isInput(entry) && marked[index++];
    return text ? { ...entry, marked: text } : entry;
  });
}

function printMarked(node: ValueNode, { text }: Entry, marked: ReadonlySet<ValueNode>): string | undefined {
  if (marked.has(node)) return text + ANY_VALUE;
  const transcript = new Transcript();
  for (const marks of [new Set<ValueNode>(), marked])
    transcript.input(
      "argument",
      standIn(() => node.print(marks)),
    );
  const [plain, commented] = transcript.entries.map((entry) => entry.text);
  // A print that is put together from its parts might show what the report conceals.
  return plain === text && commented !== text ? commented : undefined;
}

class Variation {
  /** The values that do not matter, each with the variants that were tried. */
  private readonly marked = new Map<ValueNode, number[][]>();
  private readonly random = new Random("variation");
  private readonly calls: CallBudget;
  private isOver = false;

  constructor(
    private readonly property: Property,
    private readonly job: VaryJob,
    private readonly all: readonly ValueNode[],
  ) {
    this.calls = new CallBudget(property, LIMITS);
  }

  /** Tries the inputs, and then the fields of those that matter. */
  *markAmong(inputs: readonly ValueNode[]): Task<Set<ValueNode>> {
    const queue = [...inputs];
    for (const node of queue) {
      if (this.isOver) break;
      const { fields, gen } = node;
      const isFew = fields.length <= (Array.isArray(node.value) || gen.traits.isList ? MAX_ELEMENTS : MAX_FIELDS);
      if (!(yield* this.mark(node)) && isFew) queue.push(...fields);
    }
    return new Set(this.marked.keys());
  }

  private *mark(node: ValueNode): Task<boolean> {
    if (node.isOpen || node.gen.traits.style === "hidden") return false;
    const needed = Math.min(node.gen.size || RANDOM_VARIANTS, RANDOM_VARIANTS);
    const tried: number[][] = [];
    for (const variant of variantsOf(this.property, node, this.all, this.job.choices)) {
      // It is no use to go on if there is no time for all the tries.
      if (!this.calls.affords(needed - tried.length) || !(yield* this.stillFails([[node, variant]]))) return false;
      tried.push(variant);
    }
    if (tried.length === 0) return false;
    // Two marks say that both values may change at once, which is not so if either alone keeps the case failing.
    const all = [...this.marked, [node, tried] as const];
    for (let i = 0; i < JOINT_TRIES && all.length > 1; i++) {
      const changes = all.map(([each, variants]): Change => [each, variants[this.random.below(variants.length)]]);
      if (!(yield* this.stillFails(changes))) return false;
    }
    this.marked.set(node, tried);
    return true;
  }

  /** A case that is discarded, or whose other choices do not stay as they were, counts against the mark. */
  private *stillFails(changes: Change[]): Task<boolean> {
    const { property, job } = this;
    this.isOver ||= !this.calls.affords(1);
    if (this.isOver) return false;
    let choices = job.choices;
    for (const [{ start, end }, variant] of changes.sort(([a], [b]) => b.start - a.start))
      choices = choices.slice(0, start).concat(variant, choices.slice(end));
    const t = property.prepare(replaying(choices), { timeout: job.timeout });
    yield* this.calls.execute(t);
    this.isOver = t.faults?.some(isFatal) === true;
    return isSameFailure(job.signature, t.signature) && fingerprint(t.source.choices()) === fingerprint(choices);
  }
}
