import { flatPlan, type Leaf, type Plan, type Span, type Trace, TracingSource } from "../choice/trace.js";
import { now } from "../clock.js";
import { count } from "../show/text.js";
import type { Task } from "../task.js";

/**
 * Makes a case's arguments from a source, or nothing if they cannot be made. The body is a separate
 * step, because it is the costly one and the choices so far often show that it need not run.
 */
export type Candidate = (
  source: TracingSource,
  isKnownToFail: boolean,
) => { run(): Task<boolean>; accept(): void } | undefined;

/** Tries one family of simpler cases. */
export type Pass = (shrinker: Shrinker) => Task<void>;

/** Each node of the best case that is to be replaced, and what takes its place. */
export type Edits = ReadonlyMap<Leaf | Span, readonly Plan[]>;

export interface Budget {
  maxAttempts: number;
  maxMs: number;
  avoid: readonly (readonly number[])[];
}

class OutOfBudget {
  constructor(readonly reason: string) {}
}

/** Holds the simplest failing case so far, and judges the changes that passes propose. */
export class Shrinker {
  best!: Trace;
  steps = 0;
  /** How many times the body has run. */
  attempts = 0;
  private readonly tried: Set<string>;
  private readonly deadline: number;

  constructor(
    private readonly prepare: Candidate,
    private readonly budget: Budget,
  ) {
    this.tried = new Set(budget.avoid.map(keyOf));
    this.deadline = now() + budget.maxMs;
  }

  /** Runs the passes until none helps. Says why, if it had to stop sooner. */
  *shrink(choices: readonly number[], passes: readonly Pass[]): Task<string | undefined> {
    const source = new TracingSource(flatPlan(choices));
    const first = this.prepare(source, true);
    if (first && source.length < choices.length) yield* first.run();
    this.best = source.trace;
    try {
      for (let before = -1; before < this.steps; ) {
        before = this.steps;
        for (const pass of passes) yield* pass(this);
      }
      return undefined;
    } catch (thrown) {
      if (thrown instanceof OutOfBudget) return thrown.reason;
      throw thrown;
    }
  }

  /** Whether the edited case is simpler and still fails; if so, it becomes `best`. */
  *attempt(edits: Edits): Task<boolean> {
    const { maxAttempts, maxMs } = this.budget;
    if (now() > this.deadline) throw new OutOfBudget(`its time limit of ${count(Math.ceil(maxMs / 1000), "second")}`);
    const source = new TracingSource(applyEdits(this.best.root, edits), this.best.leaves.length);
    const candidate = this.prepare(source, false);
    if (!candidate || !isSimpler(source.trace, this.best) || this.tried.has(keyOf(source.choices()))) return false;
    if (this.attempts >= maxAttempts) throw new OutOfBudget(`its limit of ${count(maxAttempts, "attempt")}`);
    this.attempts++;
    const fails = yield* candidate.run();
    this.tried.add(keyOf(source.choices()));
    if (!fails || !isSimpler(source.trace, this.best)) return false;
    this.best = source.trace;
    this.steps++;
    candidate.accept();
    return true;
  }
}

function keyOf(choices: readonly number[]): string {
  return choices.map((choice) => (Object.is(choice, -0) ? "-0" : choice)).join();
}

/** Fewer choices are simpler; among equally many, the first that differs decides. */
function isSimpler({ leaves: a }: Trace, { leaves: b }: Trace): boolean {
  if (a.length !== b.length) return a.length < b.length;
  const at = a.findIndex((leaf, i) => !Object.is(leaf.value, b[i].value));
  return at >= 0 && a[at].domain.compare(a[at].value, b[at].value) < 0;
}

function applyEdits(root: Span, edits: Edits): readonly Plan[] {
  const touched = new Set<Span>();
  for (const node of edits.keys()) for (let span = node.parent; span; span = span.parent) touched.add(span);
  const copy = (span: Span): readonly Plan[] =>
    span.children.flatMap(
      (node) => edits.get(node) ?? ("children" in node && touched.has(node) ? { children: copy(node) } : node),
    );
  return copy(root);
}
