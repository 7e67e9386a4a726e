import { isThenable } from "../../../lib/base/task.js";
import { hasNewInheritedKeys, prototypeChanges, undoChanges } from "../../../lib/case/prototypes.js";
import { deepEqual } from "../../../lib/value/equal.js";
import { isStackOverflow, read } from "../../../lib/value/error.js";
import { type Layout, render } from "../../../lib/value/layout.js";
import { show } from "../../../lib/value/show.js";
import { count } from "../../../lib/value/text.js";
import type { Comparison, Line } from "./comparison.js";
import { type Call, type Inputs, layOutCall } from "./inputs.js";
import { classOf, Snapshots } from "./snapshot.js";
import { type Budget, type Conditions, Trial } from "./trial.js";

/** One thing that a caller could see. */
interface Event {
  /** All that is compared: what happened, with what, and after how long on the clock. */
  facts: [what: string, value: unknown, elapsed: number];
  call?: Call;
  isState?: boolean;
  /** In place of the value. */
  print?(): string;
}

/** What one version does with the calls of one case. */
export class Behaviour {
  readonly trial: Trial;
  private readonly snapshots: Snapshots;
  /** Whether its arguments could be made. A constructor of one version may refuse what the other's accepts. */
  hasBegun = false;
  hasReturned = false;
  hasOverflowed = false;
  hasOpaqueResult = false;
  private readonly events: Event[] = [];
  private first: Call | undefined;

  constructor(
    private readonly comparison: Comparison,
    budget: Budget,
    conditions: Conditions,
  ) {
    this.trial = new Trial(budget, conditions, (what, value) => this.noteThrown(what, value));
    this.snapshots = new Snapshots(this.trial, comparison);
  }

  async record(subject: unknown, inputs: Inputs, choices: readonly number[]): Promise<void> {
    const made: Call[] = [];
    const calls = async (): Promise<void> => {
      this.first = inputs.replay(choices, (callback, args) => this.noteCallback(callback, args));
      this.hasBegun = true;
      await this.perform(subject, this.first, made);
    };
    // Timers may change the arguments too, so they are looked at last.
    await this.trial.run(calls, () => {
      this.hasOpaqueResult = this.snapshots.isOpaque;
      this.noteArguments(made);
    });
    if (hasNewInheritedKeys()) this.note("changes a prototype", undoChanges(prototypeChanges()));
  }

  /** Whether it neither ran out of its budget nor out of stack. */
  get isComplete(): boolean {
    return !this.trial.overrun && !this.hasOverflowed;
  }

  equals(other: Behaviour): boolean {
    const [own, others] = [this, other].map(({ events }) => events.map(({ facts }) => facts));
    return deepEqual(own, others);
  }

  /** One line for each event. */
  describe(): Line[] {
    const { overrun } = this.trial;
    if (overrun)
      return [{ kind: "runaway", text: `does not finish${overrun === "memory" ? ", and keeps taking memory" : ""}` }];
    const names = this.first ? namesOf(this.comparison.callee, this.first) : undefined;
    return this.events.map(({ facts: [what, value, elapsed], call, isState, print = () => show(value) }) => {
      const during = call && this.first?.next.length ? `${oneLine(layOutCall(names?.get(call) ?? "", call))} ` : "";
      const text = what === "returns" && !during ? print() : `${during}${what} ${print()}`;
      const delay = elapsed > 0 ? `, after ${count(elapsed, "ms", "ms")}` : "";
      return { kind: isState ? "state" : "event", text: text + delay };
    });
  }

  private async perform(target: unknown, call: Call, made: Call[]): Promise<void> {
    if (call.operation.kind === "wait") return this.trial.sleep(call.args[0] as number);
    let result: unknown;
    let isAwaited = false;
    made.push(call);
    try {
      result = apply(target, call);
      isAwaited = isThenable(result);
      if (isAwaited) result = await result;
      this.note(isAwaited ? "resolves to" : "returns", this.snapshots.of(result), { call });
      this.hasReturned = true;
    } catch (thrown) {
      return this.noteThrown(isAwaited ? "rejects with" : "throws", thrown, call);
    }
    if (call.next.length === 0 || Object(result) !== result) return;
    for (const next of call.next) if (!this.trial.overrun) await this.perform(result, next, made);
    this.note("leaves the object as", this.snapshots.of(result), { isState: true });
  }

  private noteCallback(name: string, args: readonly unknown[]): void {
    const copies = args.map(this.snapshots.of);
    this.note(`calls ${name}`, copies, { print: () => `with (${copies.map((each) => show(each)).join(", ")})` });
  }

  private noteArguments(made: readonly Call[]): void {
    for (const call of made) {
      for (const [i, arg] of call.args.entries())
        if (typeof arg === "object")
          this.note(`leaves argument ${i + 1} as`, this.snapshots.of(arg), { call, isState: true });
    }
  }

  private noteThrown(what: string, thrown: unknown, call?: Call): void {
    const print = (): string =>
      thrown instanceof Error ? `${classOf(thrown)}: ${read(thrown, "message")}` : show(thrown);
    this.hasOverflowed ||= isStackOverflow(thrown);
    this.note(what, classOf(thrown), { call, print });
  }

  private note(what: string, value: unknown, more?: Omit<Event, "facts">): void {
    this.events.push({ facts: [what, value, this.trial.elapsed], ...more });
  }
}

function apply(target: unknown, { operation: { kind, member }, args }: Call): unknown {
  const holder = target as Record<string, unknown>;
  if (kind === "set") return void Reflect.set(holder, member as string, args[0]);
  const callee = (member === undefined ? target : holder[member]) as (...args: unknown[]) => unknown;
  if (kind === "new") return Reflect.construct(callee, args);
  return Reflect.apply(callee, member === undefined ? undefined : target, args);
}

function oneLine(layout: Layout): string {
  return render(layout, Number.POSITIVE_INFINITY);
}

/** For each call, in the order that they are made, the name of what it is made on. */
function namesOf(name: string, first: Call): Map<Call, string> {
  const names = new Map<Call, string>();
  let results = 0;
  const visit = (call: Call, target: string): void => {
    names.set(call, target);
    const result = call.next.length > 0 ? `it${results++ > 0 ? results : ""}` : "";
    for (const next of call.next) visit(next, result);
  };
  visit(first, name);
  return names;
}

/** The calls of a case, as statements. */
export function statementsOf(name: string, first: Call): string[] {
  const names = namesOf(name, first);
  return Array.from(names, ([call, target]) => {
    const result = names.get(call.next[0]);
    return (result ? `const ${result} = ` : "") + oneLine(layOutCall(target, call));
  });
}
