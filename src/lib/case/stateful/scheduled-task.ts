import { show } from "../../value/show.js";
import type { Transcript } from "../transcript.js";

/** What is known of some work when it is scheduled. */
export interface Work {
  readonly name: string;
  readonly args?: readonly unknown[];
  /** Of a call through `wrap`. */
  readonly method?: unknown;
  /** Whether it may be made to fail. */
  readonly faults?: boolean;
}

export interface Outcome {
  readonly ok: boolean;
  readonly value: unknown;
}

export function describeArguments(args: readonly unknown[]): string {
  return `(${args.map((arg) => show(arg)).join(", ")})`;
}

export function describeOutcome({ ok, value }: Outcome): string {
  return !ok ? ` threw ${show(value)}` : value === undefined ? " done" : ` → ${show(value)}`;
}

class InjectedFault extends Error {}
InjectedFault.prototype.name = "InjectedFault";

/** A promise whose result the scheduler is holding back. */
export class ScheduledTask {
  /** What the code under test awaits. */
  readonly promise: Promise<unknown>;
  reject!: (error: unknown) => void;
  /** What its first turn is to start, if it has not started yet. Its result then waits for a second turn. */
  effect: (() => unknown) | undefined = undefined;
  /** Its effect comes out of the order in which the calls were made, so the timeline has to show it. */
  isLate = false;
  /** It may be waiting for other tasks, so it cannot have its turn until it has settled. */
  mayBlock = false;
  /** The fault that it was given. */
  fault: string | undefined = undefined;
  outcome: Outcome | undefined = undefined;
  /** In a random case, the most urgent task goes next. */
  urgency: number | undefined = undefined;
  /** Where the transcript tells of its turn. */
  entryAt: number | undefined = undefined;
  private resolve!: (value: unknown) => void;
  private readonly call: string;

  constructor(
    readonly id: number,
    readonly work: Work,
    private readonly transcript: Transcript | undefined,
  ) {
    this.promise = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    this.call = work.args && transcript ? describeArguments(work.args) : "";
    transcript?.add({ kind: "start", label: this.title, text: this.call });
  }

  /** Names the task among a case's inputs. Its arguments are left out, since they may differ from run to run. */
  get title(): string {
    return `#${this.id} ${this.work.name}`;
  }

  get isSettled(): boolean {
    return this.outcome !== undefined;
  }

  start(work: () => unknown, onSettled: () => void): void {
    const settle = (ok: boolean) => (value: unknown) => {
      this.outcome = { ok, value };
      onSettled();
    };
    new Promise((resolve) => resolve(work())).then(settle(true), settle(false));
  }

  /** Makes it reject: in place of its effect if that is still to come, and otherwise in place of its result. */
  injectFault(): void {
    this.fault = `failed ${this.effect ? "before" : "after"} taking effect`;
    this.effect = undefined;
    this.outcome = { ok: false, value: new InjectedFault(`${this.title} ${this.fault}.`) };
  }

  release(): void {
    const outcome = this.outcome as Outcome;
    const entry = this.entryAt === undefined ? undefined : this.transcript?.entries[this.entryAt];
    if (entry) entry.text = this.call + (this.fault ? ` ${this.fault} (injected fault)` : describeOutcome(outcome));
    if (outcome.ok) this.resolve(outcome.value);
    else this.reject(outcome.value);
  }
}
