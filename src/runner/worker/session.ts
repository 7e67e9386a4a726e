import "./library.js";
import { now } from "../../lib/base/clock.js";
import { run } from "../../lib/base/task.js";
import { UsageError } from "../../lib/base/usage.js";
import { reportFault } from "../../lib/case/fault.js";
import { fuzz } from "../../lib/engine/fuzz.js";
import { type Job, perform } from "../../lib/engine/jobs.js";
import type { Property } from "../../lib/engine/property.js";
import type { PropertyInfo } from "../../lib/engine/result.js";
import type { SearchResult } from "../../lib/engine/search.js";
import { installProbes } from "../../lib/guided/probes.js";
import { reportError } from "../../lib/value/error.js";
import { recordDetails } from "./details.js";
import { HookFailure, LoadedFile } from "./file.js";
import type { JournalSink } from "./journal.js";
import { JournalWriter } from "./journal-writer.js";
import type { BundleEntry, JobRequest, Listed, Problem, Reply, Target } from "./protocol.js";

/** What differs between a worker in Node and one in a browser page. */
export interface WorkerPlatform {
  /** Runs a file with fresh copies of the project's modules, and gives its exports. */
  load(entry: BundleEntry): Promise<{ default?: unknown }>;
  /** Lets unhandled rejections surface; if `waitsForTimers`, also waits a moment for the timers that are pending. */
  settle(waitsForTimers: boolean): Promise<void>;
  /** Clears up after a file, and says whether the worker is fit for another. */
  tidy(): boolean;
}

const MAX_OUTPUT = 1_000_000;

/** One task's use of a file: it runs the user's code under the journal, and collects what that prints and throws. */
export class Session {
  private readonly journal: JournalWriter;
  private file: LoadedFile | undefined;
  private property: Property | undefined;
  private reply = blankReply();
  private readonly startedAt = now();
  /** The time that went into loading and `beforeAll`, which any task that helps would spend again. */
  private setupMs = 0;

  constructor(
    private readonly target: Target,
    private readonly platform: WorkerPlatform,
    sink: JournalSink,
  ) {
    this.journal = new JournalWriter(sink);
  }

  list(): Promise<Reply<Listed[]>> {
    this.journal.begin(this.target.timeout, false);
    return this.capture(
      async () => (await this.load()).list(),
      () => false,
    );
  }

  /** The file must have been listed. */
  infoOf(name: string): PropertyInfo {
    return (this.file as LoadedFile).property(name).info;
  }

  perform({ name, job, careful }: JobRequest): Promise<Reply> {
    // A search runs so many cases that they must not be slowed down.
    const isCareful = careful || (job.kind !== "search" && job.kind !== "fuzz slice");
    this.journal.begin(this.target.timeout, isCareful);
    return this.capture(
      async () => {
        const file = await this.load();
        const start = now();
        const { timeout } = job.kind === "shrink" ? job : file.property(name).settings;
        this.journal.begin(timeout, isCareful);
        const property = await file.enter(name);
        this.setupMs += now() - start;
        const { onInput, onEnd } = this.journal;
        property.listener = { onInput, onEnd, settle: isCareful ? () => this.platform.settle(careful) : undefined };
        if (this.target.detailed)
          recordDetails(property.listener, job.kind === "search" ? job.strategy : job.kind, this.reply.details);
        this.property = property;
        return run<unknown>(
          job.kind === "fuzz slice" ? fuzz(property, job) : perform(property, this.undividedIfYoung(job)),
        );
      },
      (reply) => !isPaused(reply),
    );
  }

  async leave(): Promise<{ reply: Reply; isSpent: boolean }> {
    this.journal.begin(this.target.timeout, false);
    const reply = await this.capture(
      async () => this.file?.leave(),
      () => true,
    );
    return { reply, isSpent: !this.platform.tidy() };
  }

  /** Takes what the code under test wrote to the console. That of a case is kept only if the case has a transcript. */
  write(text: string): void {
    const t = this.property?.current;
    if (t) t.transcript?.write(text);
    else if (this.reply.output.length < MAX_OUTPUT) this.reply.output += text;
  }

  /** Takes an error that nothing caught. It is the current case's only if earlier ones had time to show theirs. */
  stray(thrown: unknown): void {
    const t = this.property?.listener?.settle && this.property.current;
    if (t) t.caught(thrown, "stray");
    else this.reply.stray ??= reportFault({ kind: "stray", thrown });
  }

  /** Fails the current case with an error, even if the code under test should catch it. */
  blame(error: Error): void {
    if (this.property?.current) this.property.current.caught(error);
    else this.reply.stray ??= reportError(error);
  }

  private async load(): Promise<LoadedFile> {
    if (!this.file) {
      if (this.target.hasProbes) installProbes();
      this.file = await LoadedFile.load(this.target, this.platform.load);
      this.setupMs = now() - this.startedAt;
    }
    return this.file;
  }

  /** Another task is worth its set-up only once this one has worked for longer than its own took. */
  private undividedIfYoung(job: Job): Job {
    if (job.kind !== "search" || !job.slice || now() - this.startedAt > 2 * this.setupMs) return job;
    return { ...job, slice: { ...job.slice, divide: false } };
  }

  private async capture<T>(action: () => Promise<T>, waitsForTimers: (reply: Reply) => boolean): Promise<Reply<T>> {
    const reply = this.reply as Reply<T>;
    try {
      reply.value = await action();
    } catch (thrown) {
      reply.problem = problemOf(thrown);
    }
    this.property = undefined;
    await this.platform.settle(waitsForTimers(reply));
    this.reply = blankReply();
    return reply;
  }
}

function blankReply(): Reply {
  return { details: [], output: "" };
}

/** Whether this is the reply to a search that has cases left. */
export function isPaused({ value }: Reply): boolean {
  return Boolean((value as Partial<SearchResult> | undefined)?.rest?.length);
}

export function problemOf(thrown: unknown): Problem {
  if (thrown instanceof HookFailure) return { kind: "hook", error: reportError(thrown.thrown) };
  return { kind: thrown instanceof UsageError ? "usage" : "threw", error: reportError(thrown) };
}
