import { run } from "../../lib/base/task.js";
import { UsageError } from "../../lib/base/usage.js";
import type { Job, JobResults, JobRunner } from "../../lib/engine/jobs.js";
import { runPhases } from "../../lib/engine/phases.js";
import { plainError } from "../../lib/value/error.js";
import type { Call, Next, PlannedRun, Runner, WorkerTask } from "./protocol.js";
import { hasTimedOut, isPaused, problemOf } from "./reply.js";
import type { Session } from "./session.js";

/** How a task reaches the runner. */
export interface Channel {
  send(calls: Call[]): void;
  /** The answer to the last call that was sent. */
  receive(): Promise<unknown>;
}

/** Leaves the phases of a property that another task is to finish. */
const HANDED_OVER = Symbol("handed over");

/** Runs one task, whether in a thread, a process or a page. Says whether the worker is fit for another. */
export async function runTask(
  task: WorkerTask,
  session: Session,
  channel: Channel,
  afterWork?: () => void,
): Promise<boolean> {
  const runner = new RunnerClient(channel);
  if (task.job) await doJobs({ request: task.job }, session, runner);
  else
    for (const planned of await runner.ask("listed", await session.list())) await runProperty(planned, session, runner);
  await runner.ask("leaving");
  const { reply, isSpent } = await session.leave();
  if (session.hasWorked) afterWork?.();
  runner.tell("left", reply, isSpent);
  runner.flush();
  return !isSpent;
}

async function runProperty({ name, plan, results }: PlannedRun, session: Session, runner: RunnerClient): Promise<void> {
  const jobs: JobRunner = {
    async run(job) {
      const result = results.shift() ?? (await doJobs(await runner.ask("begin", name, job), session, runner, true));
      if (!result) throw HANDED_OVER;
      return result;
    },
    found(outcome, report) {
      if (results.length === 0) runner.tell("found", name, outcome, report);
    },
  };
  try {
    runner.tell("ended", name, { outcome: await run(runPhases(session.infoOf(name), plan, jobs)) });
  } catch (thrown) {
    if (thrown !== HANDED_OVER)
      runner.tell("ended", name, {
        problem:
          thrown instanceof UsageError ? { kind: "usage", error: plainError(thrown.message) } : problemOf(thrown),
      });
  }
}

/** Does jobs for as long as the runner has any. If the first `isWhole` and nothing comes up, its result stands. */
async function doJobs(
  first: Next,
  session: Session,
  runner: RunnerClient,
  isWhole = false,
): Promise<JobResults[Job["kind"]] | undefined> {
  let next = first;
  while (next && "request" in next) {
    const performing = session.perform(next.request);
    const reply = await runner.unlessInterrupted(performing);
    if (!reply) return void (await session.abandon(performing));
    if (isWhole && next === first && !reply.problem && !reply.stray && !isPaused(reply) && !hasTimedOut(reply)) {
      runner.tell("replied", reply);
      return reply.value as JobResults[Job["kind"]];
    }
    next = await runner.ask("replied", reply);
  }
  return next?.result;
}

class RunnerClient {
  private readonly calls: Call[] = [];
  private incoming: Promise<unknown> | undefined;

  constructor(private readonly channel: Channel) {}

  ask<M extends keyof Runner>(method: M, ...args: Parameters<Runner[M]>): Promise<Awaited<ReturnType<Runner[M]>>> {
    const answer = this.receive();
    this.calls.push({ method, args, isAwaited: true });
    this.flush();
    return answer as Promise<Awaited<ReturnType<Runner[M]>>>;
  }

  /** It goes with the next `ask`, which must come before the user's code runs again. */
  tell<M extends keyof Runner>(method: M, ...args: Parameters<Runner[M]>): void {
    this.calls.push({ method, args, isAwaited: false });
  }

  flush(): void {
    this.channel.send(this.calls.splice(0));
  }

  /** The runner speaks without being asked only after Ctrl-C. */
  unlessInterrupted<T>(work: Promise<T>): Promise<T | undefined> {
    return Promise.race([work, this.receive().then(() => undefined)]);
  }

  private receive(): Promise<unknown> {
    this.incoming ??= this.channel.receive().finally(() => (this.incoming = undefined));
    return this.incoming;
  }
}
