import { now } from "../base/clock.js";
import type { Task } from "../base/task.js";
import { applyEdits, type Edit } from "../choice/edit.js";
import { MutationProvider } from "../choice/mutation.js";
import { SIMPLEST } from "../choice/provider.js";
import { EMPTY_RECORDING, type Recording } from "../choice/recording.js";
import { replaying } from "../choice/replay.js";
import { Source } from "../choice/source.js";
import { count } from "../value/text.js";
import { ATTEMPT_BUDGETS, type AttemptBudget, Effort, hasBarelyShrunk, missesAllowed } from "./budget.js";
import { AttemptCache, type Ending } from "./cache.js";
import { isSimpler, respectsFrozen, weightOf } from "./order.js";

/**
 * Makes a case's arguments from a source, or nothing if they cannot be made. The body is a separate
 * step, because it is the costly one and the choices so far often show that it need not run.
 */
export type Candidate = (source: Source, isKnownToFail: boolean) => { run(): Task<Ending>; accept(): void } | undefined;

/** Tries one way of making a case simpler. As a rescue pass it `isThorough`, and may try far more candidates. */
export type Pass = (shrinker: Shrinker, isThorough: boolean) => Task<void>;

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
  isFatal: boolean;
}

/** "shrunk" is the new best case. The body did not run on an "invalid" one (a filter said no) or a "skipped" one. */
export type Verdict = Ending | "shrunk" | "invalid" | "skipped";

export interface Trial {
  verdict: Verdict;
  /** What the generators made of the edits. */
  recording?: Recording;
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

const END_OF_PASS = Symbol("end of pass");

/** Holds the simplest failing case so far, and judges the changes that passes propose. */
export class Shrinker {
  best!: Recording;
  steps = 0;
  /** How many times the body has run. */
  attempts = 0;
  /** Why the result may not be the simplest, though shrinking went on. */
  shortfall: string | undefined;
  private readonly cache = new AttemptCache();
  private readonly deadline: number;
  /** For each pass, in its quick form and its thorough one: how many steps had been made when it last began. */
  private readonly lastRuns = [0, 1].map(() => new Map<Pass, { steps: number; isWhole: boolean }>());
  private passBudget: AttemptBudget = ATTEMPT_BUDGETS.main;
  private misses = 0;
  /** Where the running pass stood when it was last seen not to creep. */
  private mark!: { best: Recording; steps: number };
  private effort!: Effort;

  constructor(
    private readonly prepare: Candidate,
    readonly budget: Budget,
  ) {
    this.deadline = now() + budget.maxMs;
  }

  /** Whether the body draws values of its own. */
  get hasDraws(): boolean {
    return this.cache.hasDraws;
  }

  /** Runs the passes until none helps. Says why, if it had to stop sooner. */
  *shrink(choices: readonly number[], passes: Passes): Task<string | undefined> {
    const source = replaying(choices, { keepsStructure: true });
    const first = this.prepare(source, true);
    const hasDrawn = source.length < choices.length;
    if (first && hasDrawn) yield* first.run();
    this.best = source.recording();
    this.effort = new Effort(this.best);
    this.cache.remember(this.best, "failed", hasDrawn);
    try {
      // Nothing beats the case that each generator documents as its simplest, even if another has fewer choices.
      const { verdict } = yield* this.run(EMPTY_RECORDING, "simplest");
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
    if (++this.misses > missesAllowed(this.passBudget, this.best) || this.isCreeping()) throw END_OF_PASS;
    this.effort.addCandidate(this.best);
    return yield* this.run(applyEdits(edits), mode);
  }

  private isCreeping(): boolean {
    const { best, steps, mark } = this;
    if (steps - mark.steps < MAX_CREEP) return false;
    this.mark = { best, steps };
    return hasBarelyShrunk(mark.best, best);
  }

  private *runToFixedPoint({ opening, main, rescue }: Passes): Task<string | undefined> {
    for (const pass of opening) yield* this.runPass(pass, ATTEMPT_BUDGETS.opening);
    for (let round = 1; ; round++) {
      const before = this.best;
      let isWhole = true;
      for (const pass of main) isWhole = (yield* this.runPass(pass, ATTEMPT_BUDGETS.main)) && isWhole;
      const isStuck = this.best === before;
      if (!isStuck && round < ROUNDS_BEFORE_RESCUE && !hasBarelyShrunk(before, this.best)) continue;
      for (const pass of rescue) {
        if (this.effort.isInVain(this.best)) return TOO_LARGE;
        yield* this.runPass(pass, ATTEMPT_BUDGETS.rescue);
        if (isStuck && this.best !== before) break;
      }
      if (this.best === before) return isWhole ? this.shortfall : TOO_LARGE;
      if (isStuck) round = 0;
    }
  }

  /** Whether the pass got to its end. One that has gained nothing on the best case is not run on it again. */
  private *runPass(pass: Pass, passBudget: AttemptBudget): Task<boolean> {
    const { steps } = this;
    const isThorough = passBudget === ATTEMPT_BUDGETS.rescue;
    const lastRuns = this.lastRuns[Number(isThorough)];
    const last = lastRuns.get(pass);
    if (last?.steps === steps) return last.isWhole;
    this.passBudget = passBudget;
    this.misses = 0;
    this.mark = { best: this.best, steps };
    let isWhole = true;
    try {
      yield* pass(this, isThorough);
    } catch (thrown) {
      if (thrown !== END_OF_PASS) throw thrown;
      isWhole = false;
    }
    this.effort.review(this.best);
    lastRuns.set(pass, { steps, isWhole });
    return isWhole;
  }

  private *run(edited: Recording, mode: Mode): Task<Trial> {
    const { best, cache } = this;
    const { maxAttempts, maxMs } = this.budget;
    if (now() > this.deadline) throw new OutOfBudget(`its time limit of ${count(Math.ceil(maxMs / 1000), "second")}`);
    const limits = { length: Math.max(weightOf(best), best.values.length) + SLACK, depth: Number.POSITIVE_INFINITY };
    if (this.hasDraws) {
      const source = new Source(new MutationProvider(edited, SIMPLEST, limits), { keepsStructure: true });
      const verdict = cache.predict(source);
      if (verdict) return { verdict, recording: source.recording() };
    }

    const provider = new MutationProvider(edited, SIMPLEST, limits);
    const source = new Source(provider, { keepsStructure: true });
    const candidate = this.prepare(source, false);
    if (!candidate) return { verdict: "invalid" };
    const args = source.recording();
    const isWanted = mode === "probe" || mode === "simplest" || isSimpler(args, best);
    if (!isWanted || (mode === "fitting" && provider.misfits > 0) || !respectsFrozen(args, best)) {
      return { verdict: "skipped", recording: args };
    }
    const known = cache.recall(args);
    if (known) return { verdict: known, recording: args };

    if (this.attempts >= maxAttempts) throw new OutOfBudget(`its limit of ${count(maxAttempts, "attempt")}`);
    this.attempts++;
    const ending = yield* candidate.run();
    const hasDrawn = source.length > args.values.length;
    const recording = hasDrawn ? source.recording() : args;
    cache.remember(recording, ending, hasDrawn);
    const isBetter = ending === "failed" && (mode === "simplest" || isSimpler(recording, best));
    if (!isBetter || !respectsFrozen(recording, best)) return { verdict: ending, recording };

    this.best = recording;
    this.effort.addStep(recording);
    this.steps++;
    this.misses = 0;
    candidate.accept();
    return { verdict: "shrunk", recording };
  }
}
