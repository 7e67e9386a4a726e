import { now } from "../base/clock.js";
import type { Task } from "../base/task.js";
import { flatPlan, type Plan, type Trace } from "../choice/trace.js";
import { TracingSource } from "../choice/tracing.js";
import { count } from "../value/text.js";
import { Effort, hasCrept, missesAllowed, PATIENCE, type Patience } from "./budget.js";
import { type Ending, Memory } from "./cache.js";
import { isSimpler, respectsFrozen } from "./order.js";
import { applyEdits, type Edit } from "./tree.js";

/**
 * Makes a case's arguments from a source, or nothing if they cannot be made. The body is a separate
 * step, because it is the costly one and the choices so far often show that it need not run.
 */
export type Candidate = (
  source: TracingSource,
  isKnownToFail: boolean,
) => { run(): Task<Ending>; accept(): void } | undefined;

/** Tries one family of simpler cases. */
export type Pass = (shrinker: Shrinker) => Task<void>;

export interface Passes {
  /** Those that run once, before any other. */
  opening: readonly Pass[];
  /** Those that do most of the work, at few attempts for each step. */
  main: readonly Pass[];
  /** Those that get a case out of a dead end, and mostly find nothing. */
  rescue: readonly Pass[];
}

export interface Budget {
  maxAttempts: number;
  maxMs: number;
  /**
   * Whether an attempt that fails may kill the worker. The runner then takes it for the best case and starts
   * again, so each has to be a simpler one, and a large step.
   */
  isDeadly: boolean;
}

/** "shrunk" is the new best case. The body did not run on an "invalid" one (a filter said no) or a "skipped" one. */
export type Verdict = Ending | "shrunk" | "invalid" | "skipped";

export interface Trial {
  verdict: Verdict;
  /** Good until the next attempt, unless it is traced. */
  source?: TracingSource;
}

/** "fitting" skips a case in which a moved value landed among another kind; "probe" runs even one that is no simpler. */
type Mode = "simpler" | "fitting" | "probe" | "simplest";

/** Main passes that still gain after so many rounds are probably creeping, one number behind another. */
const ROUNDS_BEFORE_RESCUE = 3;
/** A pass that only creeps over so many steps makes way for the others. */
const MAX_CREEP = 48;
const TOO_LARGE = "its limit of fruitless attempts on so large a case";
/** How many more choices than the best case a candidate may make before it is abandoned. */
const SLACK = 16;

class OutOfBudget {
  constructor(readonly reason: string) {}
}

const OUT_OF_PATIENCE = Symbol("out of patience");

/** Holds the simplest failing case so far, and judges the changes that passes propose. */
export class Shrinker {
  best!: Trace;
  steps = 0;
  /** How many times the body has run. */
  attempts = 0;
  /** Why the result may not be the simplest, though shrinking went on. */
  shortfall: string | undefined;
  private readonly memory = new Memory();
  private readonly deadline: number;
  /** For each pass, how many steps had been made when it last began. */
  private readonly lastRuns = new Map<Pass, { steps: number; isWhole: boolean }>();
  private patience: Patience = PATIENCE.main;
  private misses = 0;
  /** Where the running pass stood when it was last seen not to creep. */
  private mark!: { best: Trace; steps: number };
  private effort!: Effort;
  private lastSource: TracingSource | undefined;

  constructor(
    private readonly prepare: Candidate,
    readonly budget: Budget,
  ) {
    this.deadline = now() + budget.maxMs;
  }

  /** Whether the body draws values of its own. */
  get hasDraws(): boolean {
    return this.memory.hasDraws;
  }

  /** Runs the passes until none helps. Says why, if it had to stop sooner. */
  *shrink(choices: readonly number[], passes: Passes): Task<string | undefined> {
    const source = new TracingSource(flatPlan(choices));
    const first = this.prepare(source, true);
    const hasDrawn = source.length < choices.length;
    if (first && hasDrawn) yield* first.run();
    this.best = source.trace();
    this.effort = new Effort(this.best);
    this.memory.remember(source, "failed", hasDrawn);
    try {
      // Nothing beats the case that each generator documents as its simplest, even if another has fewer choices.
      const { verdict } = yield* this.run([], "simplest");
      return verdict === "shrunk" ? undefined : yield* this.runToFixedPoint(passes);
    } catch (thrown) {
      if (thrown instanceof OutOfBudget) return thrown.reason;
      throw thrown;
    }
  }

  /** Whether the edited case is simpler and still fails; if so, it becomes `best`. */
  *attempt(edits: readonly Edit[], mode?: Mode): Task<boolean> {
    return (yield* this.judge(edits, mode)).verdict === "shrunk";
  }

  /** Attempts each in turn, until one succeeds. */
  *attemptEach(options: Iterable<readonly Edit[]>, mode?: Mode): Task<boolean> {
    for (const edits of options) if (yield* this.attempt(edits, mode)) return true;
    return false;
  }

  /** The edits may be to any earlier best case, so a pass can go on with the nodes that it began with. */
  *judge(edits: readonly Edit[], mode: Mode = "simpler"): Task<Trial> {
    if (edits.length === 0) return { verdict: "skipped" };
    if (++this.misses > missesAllowed(this.patience, this.best) || this.isCreeping()) throw OUT_OF_PATIENCE;
    this.effort.addCandidate(this.best);
    return yield* this.run(applyEdits(edits), mode);
  }

  private isCreeping(): boolean {
    const { best, steps, mark } = this;
    if (steps - mark.steps < MAX_CREEP) return false;
    this.mark = { best, steps };
    return hasCrept(mark.best, best);
  }

  private *runToFixedPoint({ opening, main, rescue }: Passes): Task<string | undefined> {
    for (const pass of opening) yield* this.runPass(pass, PATIENCE.opening);
    for (let round = 1; ; round++) {
      const before = this.best;
      let isThorough = true;
      for (const pass of main) isThorough = (yield* this.runPass(pass, PATIENCE.main)) && isThorough;
      const isStuck = this.best === before;
      if (!isStuck && round < ROUNDS_BEFORE_RESCUE && !hasCrept(before, this.best)) continue;
      for (const pass of rescue) {
        if (this.effort.isInVain(this.best)) return TOO_LARGE;
        yield* this.runPass(pass, PATIENCE.rescue);
        if (isStuck && this.best !== before) break;
      }
      if (this.best === before) return isThorough ? this.shortfall : TOO_LARGE;
      if (isStuck) round = 0;
    }
  }

  /** Whether the pass got to its end. One that has gained nothing on the best case is not run on it again. */
  private *runPass(pass: Pass, patience: Patience): Task<boolean> {
    const { steps } = this;
    const last = this.lastRuns.get(pass);
    if (last?.steps === steps) return last.isWhole;
    this.patience = patience;
    this.misses = 0;
    this.mark = { best: this.best, steps };
    let isWhole = true;
    try {
      yield* pass(this);
    } catch (thrown) {
      if (thrown !== OUT_OF_PATIENCE) throw thrown;
      isWhole = false;
    }
    this.effort.review(this.best);
    this.lastRuns.set(pass, { steps, isWhole });
    return isWhole;
  }

  private sourceFor(plans: readonly Plan[]): TracingSource {
    const maxLength = Math.max(this.best.weight, this.best.values.length) + SLACK;
    this.lastSource = new TracingSource(plans, maxLength, this.lastSource);
    return this.lastSource;
  }

  private *run(plans: readonly Plan[], mode: Mode): Task<Trial> {
    const { maxAttempts, maxMs } = this.budget;
    if (now() > this.deadline) throw new OutOfBudget(`its time limit of ${count(Math.ceil(maxMs / 1000), "second")}`);
    if (this.hasDraws) {
      const rehearsal = this.sourceFor(plans);
      const ending = this.memory.rehearse(rehearsal);
      if (ending) return { verdict: ending, source: rehearsal };
    }

    const source = this.sourceFor(plans);
    const candidate = this.prepare(source, false);
    if (!candidate) return { verdict: "invalid", source };
    const isWanted = mode === "probe" || mode === "simplest" || isSimpler(source, this.best);
    if (!isWanted || (mode === "fitting" && source.misfits > 0) || !respectsFrozen(source, this.best)) {
      return { verdict: "skipped", source };
    }
    const known = this.memory.recall(source);
    if (known) return { verdict: known, source };

    if (this.attempts >= maxAttempts) throw new OutOfBudget(`its limit of ${count(maxAttempts, "attempt")}`);
    this.attempts++;
    const argumentChoices = source.length;
    const ending = yield* candidate.run();
    this.memory.remember(source, ending, source.length > argumentChoices);
    const isBetter = ending === "failed" && (mode === "simplest" || isSimpler(source, this.best));
    if (!isBetter || !respectsFrozen(source, this.best)) return { verdict: ending, source };
    this.best = source.trace();
    this.effort.addStep(this.best);
    this.steps++;
    this.misses = 0;
    candidate.accept();
    return { verdict: "shrunk", source };
  }
}
