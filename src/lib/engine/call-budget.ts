import { now } from "../base/clock.js";
import { type Task, wait } from "../base/task.js";
import type { Context } from "../case/context.js";
import type { Property } from "./property.js";

/** What may be spent on learning more about a failure. */
export interface Limits {
  calls: number;
  ms: number;
}

/** The time that the calls may take at the pace of the quickest, which the load on the machine hardly changes. */
const PACED_MS = 3000;
/** The first calls are slow, until the code is compiled. */
const WARM_UP_CALLS = 5;

/** Runs cases, and says when no more can be afforded. */
export class CallBudget {
  private readonly deadline: number;
  private calls = 0;
  private timed = 0;
  private fastestMs = Number.POSITIVE_INFINITY;

  constructor(
    private readonly property: Property,
    private readonly limits: Limits,
  ) {
    this.deadline = now() + limits.ms;
  }

  get left(): Limits {
    return { calls: this.limits.calls - this.calls, ms: this.deadline - now() };
  }

  affords(calls: number): boolean {
    const total = this.calls + calls;
    const isTooSlow = this.timed >= WARM_UP_CALLS && total * this.fastestMs > PACED_MS;
    return total <= this.limits.calls && !isTooSlow && now() < this.deadline;
  }

  *execute(t: Context): Task<void> {
    const ms = yield* this.property.executeTimed(t);
    this.calls++;
    // A case that is discarded may end before the slow part.
    if (t.status === "discarded") return;
    this.timed++;
    this.fastestMs = Math.min(this.fastestMs, ms);
    if (t.faults) yield* wait(this.property.notify("onFailure", t));
  }
}
