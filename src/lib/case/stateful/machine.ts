import { brandOf } from "../../base/brand.js";
import { isAsyncFunction, isThenable, type MaybePromise, run, type Task, wait } from "../../base/task.js";
import { UsageError } from "../../base/usage.js";
import { Discard } from "../../choice/discard.js";
import { Branches, type Lengths } from "../../choice/domain.js";
import type { Drawable } from "../../choice/source.js";
import { Traits } from "../../choice/traits.js";
import { BOUNDS, type Bounds, checkCount, checkOptions, invalid, lengthsOf } from "../../gen/arguments.js";
import { countLists } from "../../gen/size.js";
import { actionCounts } from "../statistics/actions.js";
import { judge } from "../verdict.js";
import { type Actions, hooksOf, INVARIANT, namesOf } from "./actions.js";
import { awaitedBy, LEAVE, type RunningCase } from "./running.js";
import { Step } from "./step.js";

const ACTION = new Traits();
const STEP = new Traits({ isDependent: true });

/** The options of `t.repeat`. */
export interface RepeatOptions<T, Checked = unknown> {
  /** Runs before the first step and after each one. It passes and fails as a body does. */
  invariant?: (t: T) => Checked;
  /** The most steps that a case may take, or `{ min, max }`. Skipped steps count. */
  steps?: number | Bounds;
  /** How often random cases choose each action, beside the others. 1 by default; 0 leaves an action out. */
  weights?: Readonly<Record<string, number>>;
}

/** What `t.repeat` returns: a promise if an action or the invariant returns one. */
// biome-ignore lint/suspicious/noConfusingVoidType: this is a return type
export type Repeated<Returned> = [Extract<Returned, PromiseLike<unknown>>] extends [never] ? void : Promise<void>;

type Action = (t: unknown) => unknown;

/** How far past its least length a random sequence usually goes when it has no greatest. */
const USUAL_STEPS = 100;
/** After this many skips in a row, a random case stops favouring some actions over others. */
const FAIR_AFTER = 3;
/** After this many skips in a row for each action, a random case takes the machine to be stuck. */
const STUCK_AFTER = 10;

const NOTHING_RAN = new Discard("limit", "t.repeat in which no action could run");

export function repeat<T>(t: RunningCase & T, actions: Actions<T>, options: RepeatOptions<T> = {}): MaybePromise<void> {
  const names = namesOf(actions);
  checkOptions("t.repeat", options, ["invariant", "steps", "weights"]);
  const machine = new Machine("t.repeat", t, names, actions as Actions<unknown>, options as RepeatOptions<unknown>);
  // The type promises a promise, even if this sequence takes no async step.
  return machine.isAsync ? (async () => machine.run())() : machine.run();
}

function stepsOf(caller: string, steps: number | Bounds = {}): Lengths {
  if (typeof steps === "number") checkCount(caller, "steps", steps);
  else if (typeof steps === "object") checkOptions(`${caller}: steps`, steps, BOUNDS);
  else throw invalid(caller, "steps", "a number or { min, max }", steps);
  return lengthsOf(`${caller}: steps`, typeof steps === "number" ? { max: steps } : steps);
}

/** The weight of each action that is not left out. */
function weightsOf(
  caller: string,
  names: readonly string[],
  given: Readonly<Record<string, number>>,
): Map<string, number> {
  checkOptions(`${caller}: weights`, given, names);
  const weights = new Map<string, number>();
  for (const name of names) {
    const weight = Object.hasOwn(given, name) ? (given[name] ?? 1) : 1;
    if (!(Number.isFinite(weight) && weight >= 0))
      throw invalid(caller, `the weight of "${name}"`, "a number, 0 or more", weight);
    if (weight > 0) weights.set(name, weight);
  }
  if (weights.size === 0) throw new UsageError(`${caller}: at least one weight must be above 0.`);
  return weights;
}

/**
 * One run of a state machine. Its choices are those of an array whose elements are an action and its draws.
 * @internal
 */
export class Machine {
  readonly isAsync: boolean;
  readonly names: readonly string[];
  readonly lengths: Lengths;
  private readonly setUps: Action[];
  private readonly invariants: Action[];
  private readonly nextAction: Drawable<string>;
  private readonly counts: Map<string, { ran: number; skipped: number }>;
  private hasActed = false;

  constructor(
    private readonly caller: string,
    private readonly t: RunningCase,
    listed: readonly string[],
    private readonly actions: Actions<unknown> & { [INVARIANT]?: Action },
    { invariant, steps, weights }: RepeatOptions<unknown>,
  ) {
    if (invariant !== undefined && typeof invariant !== "function") {
      throw invalid(caller, "invariant", "a function", invariant);
    }
    const weighted = weights === undefined ? undefined : weightsOf(caller, listed, weights);
    const names = weighted ? [...weighted.keys()] : listed;
    const branches = new Branches(names.length, weighted && [...weighted.values()]);
    this.names = names;
    this.lengths = stepsOf(caller, steps);
    this.counts = new Map(names.map((name) => [name, { ran: 0, skipped: 0 }]));
    this.setUps = hooksOf(actions, "setUp");
    this.invariants = [actions[INVARIANT], invariant].filter((each) => each !== undefined);
    this.nextAction = { traits: ACTION, size: names.length, generate: (source) => names[source.choose(branches)] };
    this.isAsync = [...Object.values(actions), ...this.invariants, ...this.setUps].some(isAsyncFunction);
    for (const tearDown of hooksOf(actions, "tearDown")) t.cleanup(() => tearDown(t));
    t.cleanup(() => this.conclude());
  }

  run(): MaybePromise<void> {
    return run(awaitedBy(this.t, this.caller, this.setUpAndRun()));
  }

  private *setUpAndRun(): Task<void> {
    for (const setUp of this.setUps) {
      yield* wait(setUp(this.t));
      this.expectAlive();
    }
    yield* this.check();
    yield* this.takeSteps();
  }

  /** A case in which no action ran may fail, but it cannot count as a pass. */
  private conclude(): void {
    if (this.lengths.max === 0) return;
    for (const [name, { ran, skipped }] of this.counts) this.t.observe("repeat", actionCounts(name, ran, skipped));
    if (this.t.status === "passed" && !this.hasActed) throw NOTHING_RAN;
  }

  private *takeSteps(): Task<void> {
    const { t, lengths, names } = this;
    t.options.beforeDraw?.(countLists(names.length, lengths), this.caller);
    const planned = this.planSteps();
    for (let count = 0, skips = 0; ; count++) {
      const isStuck = skips >= STUCK_AFTER * names.length;
      const wanted = isStuck ? count : Math.max(planned, this.hasActed ? 0 : count + 1);
      if (!t.source.more(lengths, count, Math.min(Math.max(wanted, lengths.min), lengths.max))) return;
      if (skips >= FAIR_AFTER) t.source.steer((random) => [random.below(names.length)]);
      skips = (yield* this.step()) ? 0 : skips + 1;
    }
  }

  /** A long sequence checks all its prefixes on the way, so most are longer than an array would be. */
  private planSteps(): number {
    const { source } = this.t;
    const { min, max } = this.lengths;
    let planned = source.planLength(this.lengths);
    source.steer((random) => {
      const reach = max === Number.POSITIVE_INFINITY ? min + USUAL_STEPS : max;
      if (random.chance(0.75)) planned = Math.max(planned, random.chance(0.25) ? reach : random.between(min, reach));
      return undefined;
    });
    return planned;
  }

  /** Runs one action and then the invariants. False if the action was skipped. */
  private *step(): Task<boolean> {
    const { t, actions, nextAction } = this;
    const { source, transcript, discarded, step: outer } = t;
    const start = source.length;
    const at = transcript?.entries.length ?? 0;
    const depth = transcript?.depth ?? 0;
    source.open(STEP);
    try {
      const name = nextAction.generate(source);
      t.noteInput("step", nextAction, start, name);
      t.step = new Step(outer, name);
      const counts = this.counts.get(name) as { ran: number; skipped: number };
      if (transcript) transcript.depth++;
      let returned: unknown;
      try {
        returned = actions[name](t);
        if (isThenable(returned)) returned = yield returned;
      } catch (thrown) {
        if (!isSkip(thrown)) throw thrown;
        t.discarded ??= thrown;
      }
      this.expectAlive();
      if (t.discarded !== discarded && isSkip(t.discarded)) {
        t.discarded = discarded;
        if (transcript) transcript.entries[at].label = "skipped";
        for (const undo of t.step.undo ?? []) undo();
        counts.skipped++;
        return false;
      }
      this.hasActed = true;
      counts.ran++;
      // An action often ends with a call whose result means nothing, such as `list.push(x)`.
      if (returned === false || isVerdictObject(returned)) this.accept(returned, `The action "${name}"`);
      else if (Array.isArray(returned)) this.acceptList(returned, `The action "${name}"`);
      if (this.invariants.length > 0) yield* this.check();
      return true;
    } finally {
      // The source of a case that has ended is making another.
      if (!t.ended) source.close();
      t.step = outer;
      if (transcript) transcript.depth = depth;
    }
  }

  private *check(): Task<void> {
    for (const invariant of this.invariants) {
      let returned = invariant(this.t);
      if (isThenable(returned)) returned = yield returned;
      this.expectAlive();
      this.accept(returned, "The invariant");
    }
  }

  private accept(returned: unknown, subject: string): void {
    const fault = this.t.discarded ? undefined : judge(returned, subject);
    if (!fault) return;
    this.t.fail(fault);
    throw LEAVE;
  }

  /** A list is most often the result of a call such as `splice`, but its claims count and its promises need an await. */
  private acceptList(list: readonly unknown[], subject: string): void {
    for (const item of list) if (brandOf(item) === "claim") this.accept(item, subject);
    if (list.some((item) => item instanceof Promise))
      this.t.warn(
        "unawaited",
        `${subject} returned a list of promises, which nothing awaits. Return Promise.all of them.`,
      );
  }

  private expectAlive(): void {
    if (this.t.ended || this.t.interruption) throw LEAVE;
  }
}

function isSkip(thrown: unknown): thrown is Discard {
  return thrown instanceof Discard && thrown.by !== "limit";
}

function isVerdictObject(value: unknown): boolean {
  if (typeof value !== "object" || value === null || "__flags" in value) return false;
  return value instanceof Error || brandOf(value) !== undefined || (value as { ok?: unknown }).ok === false;
}
