import { UsageError } from "../../base/usage.js";
import { count, listSome } from "../../value/text.js";
import type { ScheduledTask } from "./scheduled-task.js";

/** Why the scheduler could release nothing for `ms`. `chosen` is the task whose turn it is. */
export function explainStall(
  pending: readonly ScheduledTask[],
  chosen: ScheduledTask | undefined,
  waits: readonly { subject?: string }[],
  ms: number,
): Error {
  const time = count(ms, "ms", "ms");
  const orSlow = "If it is only slow, raise deadlockAfter.";
  if (waits.length === 0) {
    return new UsageError(
      `Nothing has released ${list(pending)} for ${time}. Await scheduled work through waitFor(promise). ${orSlow}`,
    );
  }
  const others = pending.filter((task) => task !== chosen);
  if (chosen && others.length > 0) {
    return new UsageError(
      `It is the turn of ${chosen.title}, which has not settled in ${time} while ${list(others)} waited. ` +
        `If it depends on another task, schedule only the operations inside it. ${orSlow}`,
    );
  }
  const stuck = pending.length > 0 ? list(pending) : waits[0].subject;
  const error = new Error(`No task is left to release, and ${stuck} has not settled in ${time}. ${orSlow}`);
  return Object.assign(error, { name: "Deadlock" });
}

const MAX_LISTED = 5;

export function list(tasks: readonly ScheduledTask[]): string {
  return listSome(tasks, MAX_LISTED, ({ title }) => title);
}
