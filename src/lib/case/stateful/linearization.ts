import { type Task, wait } from "../../base/task.js";
import { UsageError } from "../../base/usage.js";
import { deepEqual } from "../../value/equal.js";
import { read } from "../../value/error.js";
import { show } from "../../value/show.js";
import { snapshot, stateKey } from "../../value/snapshot.js";
import { clip } from "../../value/text.js";
import type { Operation } from "./history.js";
import { describeArguments, type Outcome } from "./scheduled-task.js";

/** Until the search has met so many dead ends, remembering states costs more than it saves. */
const FEW_DEAD_ENDS = 100;
const MAX_MODEL_CALLS = 5_000_000;
const MAX_TEXT = 200;

/** A model that is used twice would carry one order's state into the next, and one case's too. */
const models = new WeakSet<object>();

/** A model after some operations, and the copies that it has been given of their arguments. */
interface State {
  readonly model: object;
  readonly copies: Map<unknown, unknown>;
}

/** Says why, if no order of the operations agrees with both their timing and the model. */
export function* refute(history: readonly Operation[], makeModel: () => object): Task<string | undefined> {
  const search = new OrderSearch(history, makeModel);
  if (yield* search.extend(yield* search.replay())) return undefined;
  const { order, next, expected } = search.furthest as Mismatch;
  const describe = ({ title, args }: Operation): string => title + clip(describeArguments(args), MAX_TEXT);
  const result = ({ ok, value }: Outcome): string => `${ok ? "returned" : "threw"} ${clip(show(value), MAX_TEXT)}`;
  return [
    "Not linearizable: no order of the calls explains their results.",
    order.length > 0 ? `The order that gets furthest is ${order.map(describe).join(", ")}.` : "No call can come first.",
    `${describe(next)} ${result(next.outcome as Outcome)}, but there the model ${result(expected)}.`,
  ].join("\n");
}

interface Mismatch {
  readonly order: readonly Operation[];
  readonly next: Operation;
  readonly expected: Outcome;
}

/** A depth-first search. A model cannot be copied or undone, so going back makes a new one and repeats the order so far. */
class OrderSearch {
  furthest: Mismatch | undefined = undefined;
  private readonly order: Operation[] = [];
  private readonly isDone: boolean[];
  /** Which operations were done, and the model's state, wherever the search has been. */
  private readonly visited = new Set<string>();
  private deadEnds = 0;
  private modelCalls = 0;

  constructor(
    private readonly history: readonly Operation[],
    private readonly makeModel: () => object,
  ) {
    this.isDone = history.map(() => false);
  }

  /** Whether the order so far, which has led to `given`, can be completed. */
  *extend(given: State): Task<boolean> {
    const { history, order, isDone } = this;
    // Whatever comes next must have started before this one returned.
    const due = history.find(({ outcome }, i) => outcome && !isDone[i]);
    if (!due) return true;
    if (this.hasVisited(given)) return false;
    let unused: State | undefined = given;
    for (const [i, next] of history.entries()) {
      if (isDone[i] || next.start > due.end) continue;
      const state: State = unused ?? (yield* this.replay());
      unused = undefined;
      const expected = yield* this.apply(state, next);
      if (next.outcome && !agree(next.outcome, expected)) {
        if (order.length > (this.furthest?.order.length ?? -1)) this.furthest = { order: [...order], next, expected };
        continue;
      }
      order.push(next);
      isDone[i] = true;
      if (yield* this.extend(state)) return true;
      isDone[i] = false;
      order.pop();
    }
    this.deadEnds++;
    return false;
  }

  *replay(): Task<State> {
    const model = yield* wait(this.makeModel());
    if (Object(model) !== model || models.has(model)) {
      throw new UsageError("t.linearizable: model must give a new object each time that it is called.");
    }
    models.add(model);
    const state = { model, copies: new Map() };
    for (const operation of this.order) yield* this.apply(state, operation);
    return state;
  }

  private *apply({ model, copies }: State, { name, args }: Operation): Task<Outcome> {
    const method = Reflect.get(model, name);
    if (typeof method !== "function") throw new UsageError(`t.linearizable: the model has no method "${name}".`);
    if (++this.modelCalls > MAX_MODEL_CALLS) {
      throw new UsageError("t.linearizable: a history has too many orders to judge. Lower steps or concurrency.");
    }
    try {
      return {
        ok: true,
        value: yield* wait(
          method.apply(
            model,
            args.map((arg) => snapshot(arg, copies)),
          ),
        ),
      };
    } catch (thrown) {
      return { ok: false, value: thrown };
    }
  }

  private hasVisited({ model }: State): boolean {
    const key = this.deadEnds > FEW_DEAD_ENDS ? stateKey(model) : undefined;
    if (key === undefined) return false;
    const { size } = this.visited;
    return this.visited.add(this.isDone.map(Number).join("") + key).size === size;
  }
}

/** A model can hardly be expected to word its errors as the real thing does. */
function agree(actual: Outcome, expected: Outcome): boolean {
  if (actual.ok !== expected.ok) return false;
  const name = actual.ok ? undefined : read(actual.value, "name");
  return typeof name === "string" ? name === read(expected.value, "name") : deepEqual(actual.value, expected.value);
}
