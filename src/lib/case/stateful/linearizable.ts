import { run, type Task, wait } from "../../base/task.js";
import { UsageError } from "../../base/usage.js";
import { Branches } from "../../choice/domain.js";
import { TURN } from "../../choice/turns.js";
import { type Bounds, checkFunction, checkOptions, invalid } from "../../gen/arguments.js";
import { expectGen, type Gen } from "../../gen/gen.js";
import { countLists } from "../../gen/size.js";
import { type Call, recordHistory, TIMINGS } from "./history.js";
import { refute } from "./linearization.js";
import { Machine } from "./machine.js";
import { awaitedBy, LEAVE, type RunningCase } from "./running.js";
import { queueOf } from "./task-queue.js";

const CALLER = "t.linearizable";
const DEFAULT_STEPS = 12;
const DEFAULT_CONCURRENCY = 4;

const FIRST_TIMING = new Branches(1);
const TIMING = new Branches(TIMINGS.length);

type GensOf<Args> = { readonly [I in keyof Args]: Gen<Args[I]> };

/** The options of `t.linearizable`. */
export interface LinearizableOptions<Real, Name extends keyof Real> {
  /** The object under test. */
  real: Real;
  /** Makes a new model each time: a plain object with the same methods, which is called one call at a time. */
  model: () => { [K in NoInfer<Name>]: (...args: never) => unknown };
  /** For each method to call, the generators of its arguments. */
  calls: { [K in Name]: Real[K] extends (...args: infer Args) => unknown ? GensOf<Args> : never };
  /** The most calls that a case may make, or `{ min, max }`. 12 by default. */
  steps?: number | Bounds;
  /** The most calls that may be in flight at once. 4 by default. */
  concurrency?: number;
  /** How often random cases call each method, beside the others. 1 by default. */
  weights?: { readonly [K in NoInfer<Name>]?: number };
}

type Options = LinearizableOptions<object, never>;

/** @internal */
export function linearizable(t: RunningCase, options: Options): Promise<void> {
  checkOptions(CALLER, options, ["real", "model", "calls", "steps", "concurrency", "weights"]);
  const { real, model, concurrency = DEFAULT_CONCURRENCY } = options;
  checkFunction(CALLER, "model", model);
  if (!(Number.isSafeInteger(concurrency) && concurrency >= 1)) {
    throw invalid(CALLER, "concurrency", "a whole number, 1 or more", concurrency);
  }
  const calls = drawCalls(t, options);
  const queue = queueOf(t);
  function* judgeHistory(): Task<void> {
    const history = yield* wait(
      queue.waitFor(recordHistory(t, queue, real, calls, concurrency), `a call of ${CALLER}`),
    );
    yield queue.until(() => queue.isIdle);
    const message = t.status === "passed" ? yield* refute(history, model) : undefined;
    if (message !== undefined) t.fail({ kind: "returned", message, by: CALLER });
    if (t.status !== "passed") throw LEAVE;
  }
  return (async () => run(awaitedBy(t, CALLER, judgeHistory())))();
}

/** The calls are the steps of a state machine, each of which draws its timing and then its arguments. */
function drawCalls(t: RunningCase, options: Options): Call[] {
  const { source } = t;
  const calls: Call[] = [];
  let prefix: number | undefined;
  const drawTiming = (): Call["timing"] => {
    // A random case builds up some state one call at a time, and then mostly overlaps them.
    source.steer((random) => {
      prefix ??= random.chance(0.5) ? 0 : random.below(Math.ceil(machine.lengths.max / 2) + 1);
      return [calls.length <= prefix ? 0 : random.below(TIMINGS.length)];
    });
    source.open(TURN);
    const timing = TIMINGS[source.choose(calls.length === 0 ? FIRST_TIMING : TIMING)];
    source.close();
    return timing;
  };
  const actions = methodsOf(options).map(([name, gens]) => {
    return [name, () => void calls.push({ name, timing: drawTiming(), args: gens.map((gen) => t.draw(gen)) })] as const;
  });
  const { steps = DEFAULT_STEPS, weights } = options;
  const names = actions.map(([name]) => name);
  const machine: Machine = new Machine(CALLER, t, names, Object.fromEntries(actions), { steps, weights });
  const { max } = machine.lengths;
  if (max < 1 || max === Number.POSITIVE_INFINITY)
    throw invalid(CALLER, "steps", "1 or more, or have such a max", steps);
  // The machine counts no timings, and would let a proof begin that could never end.
  t.options.beforeDraw?.(countLists(TIMINGS.length, machine.lengths), `${CALLER}, with so many steps,`);
  machine.run();
  return calls;
}

function methodsOf({ real, calls }: Options): [name: string, gens: Gen<unknown>[]][] {
  if (Object(real) !== real) throw invalid(CALLER, "real", "an object", real);
  const methods = typeof calls === "object" && calls !== null && !Array.isArray(calls) ? Object.entries(calls) : [];
  if (methods.length === 0) throw invalid(CALLER, "calls", "{ method: [generators] }, with at least one method", calls);
  return methods.map(([name, gens]) => {
    if (typeof Reflect.get(real, name) !== "function") throw new UsageError(`${CALLER}: real has no method "${name}".`);
    if (!Array.isArray(gens)) {
      throw new UsageError(
        `${CALLER}: calls.${name} must be a list with a generator for each argument, such as [gen.int()] or [].`,
      );
    }
    return [name, gens.map((gen, i) => expectGen(gen, `${CALLER}: calls.${name}[${i}]`))];
  });
}
