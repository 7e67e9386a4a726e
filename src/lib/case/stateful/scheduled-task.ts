import { show } from "../../value/show.js";
import type { Transcript } from "../transcript.js";

/** A promise whose result the scheduler is holding back. */
export class ScheduledTask {
  /** What the code under test awaits. */
  readonly promise: Promise<unknown>;
  reject!: (error: unknown) => void;
  /** It scheduled tasks of its own as it started, so it cannot have its turn until it has settled. */
  hasInnerTasks = false;
  /** In a random case, the most urgent task goes next. */
  urgency: number | undefined = undefined;
  /** Where the transcript tells of its turn. */
  entryAt: number | undefined = undefined;
  private resolve!: (value: unknown) => void;
  private outcome: { ok: boolean; value: unknown } | undefined = undefined;
  private readonly call: string;

  constructor(
    readonly id: number,
    private readonly name: string,
    args: readonly unknown[] | undefined,
    private readonly transcript: Transcript | undefined,
  ) {
    this.promise = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    this.call = args && transcript ? `(${args.map((arg) => show(arg)).join(", ")})` : "";
    transcript?.add({ kind: "start", label: this.title, text: this.call });
  }

  /** Names the task among a case's inputs. Its arguments are left out, since they may differ from run to run. */
  get title(): string {
    return `#${this.id} ${this.name}`;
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

  release(): void {
    const { ok, value } = this.outcome ?? {};
    const entry = this.entryAt === undefined ? undefined : this.transcript?.entries[this.entryAt];
    if (entry)
      entry.text = this.call + (!ok ? ` threw ${show(value)}` : value === undefined ? " done" : ` → ${show(value)}`);
    if (ok) this.resolve(value);
    else this.reject(value);
  }
}
