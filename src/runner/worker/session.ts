import "./library.js";
import { now, startTimer } from "../../lib/base/clock.js";
import { currentCase } from "../../lib/base/current.js";
import { run } from "../../lib/base/task.js";
import type { Context } from "../../lib/case/context.js";
import { reportFault } from "../../lib/case/fault.js";
import { installTracer } from "../../lib/case/trace.js";
import { fuzz } from "../../lib/engine/fuzz.js";
import { type Job, perform } from "../../lib/engine/jobs.js";
import type { Property } from "../../lib/engine/property.js";
import type { PropertyInfo, Tally } from "../../lib/engine/result.js";
import { traceFailure } from "../../lib/engine/trace.js";
import { installProbes } from "../../lib/guided/probes.js";
import { plainError, reportError } from "../../lib/value/error.js";
import { forgetHidden } from "../../lib/value/secrets.js";
import { recordDetails } from "./details.js";
import { LoadedFile } from "./file.js";
import type { JournalSink } from "./journal.js";
import { JournalWriter } from "./journal-writer.js";
import type { BundleEntry, JobRequest, Listed, Reply, Target } from "./protocol.js";
import { blankReply, concealed, isPaused, problemOf } from "./reply.js";

/** What differs between a worker in Node and one in a browser page. */
export interface WorkerPlatform {
  /** Runs a file with fresh copies of the project's modules, and gives its exports. */
  load(entry: BundleEntry): Promise<{ default?: unknown }>;
  /** Lets unhandled rejections surface; if `waitsForTimers`, also waits a moment for the timers that are pending. */
  settle(waitsForTimers: boolean): Promise<void>;
  /** Watches for work that outlives the cases of a property. */
  unfinished?: { begin(): void; describe(): string | undefined };
  /** Gives and clears the status that the process is set to end with, if it is not 0. */
  takeExitCode?(): number | string | undefined;
  /** Clears up after a file, and says whether the worker is fit for another. */
  tidy(entry: BundleEntry): boolean;
}

// Enough to reach from an error to the body, which tells one failure from another.
Error.stackTraceLimit = 50;

const LAST_CASE_MS = 1000;
const MAX_OUTPUT = 1_000_000;

/** One task's use of a file: it runs the user's code under the journal, and collects what that prints and throws. */
export class Session {
  private readonly journal: JournalWriter;
  private file: LoadedFile | undefined;
  private property: Property | undefined;
  /** The name of the last property to have a job. */
  private entered: string | undefined;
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
    forgetHidden();
  }

  get hasWorked(): boolean {
    return this.entered !== undefined;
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

  async perform({ name, job, careful }: JobRequest): Promise<Reply> {
    // A search runs so many cases that they must not be slowed down.
    const isCareful = careful || !["search", "resume", "vary", "fuzz slice"].includes(job.kind);
    // Arbitrary inputs often kill the worker of a comparison, and there is no time for a second search.
    const isLogged = isCareful || this.target.comparison !== undefined;
    this.journal.begin(this.target.timeout, isLogged);
    const reply = await this.capture(
      async () => {
        const file = await this.load();
        const start = now();
        const { timeout } = "timeout" in job ? job : file.property(name).settings;
        this.journal.begin(timeout, isLogged);
        const property = await file.enter(name);
        this.setupMs += now() - start;
        if (this.entered !== name) this.platform.unfinished?.begin();
        this.entered = name;
        const { onInput, onStep, onEnd } = this.journal;
        const settle = isCareful ? () => this.platform.settle(careful) : undefined;
        property.listener = { onInput, onStep, onEnd, settle, isCareful, inspect: this.inspect };
        this.property = property;
        if (job.kind === "trace") return run(traceFailure(property, job));
        if (this.target.detailed)
          recordDetails(property.listener, job.kind === "search" ? job.strategy : job.kind, this.reply.details);
        return run<unknown>(
          job.kind === "fuzz slice" ? fuzz(property, job) : perform(property, this.undividedIfYoung(job)),
        );
      },
      (reply) => !isPaused(reply),
    );
    if (job.kind !== "shrink" && !isPaused(reply)) this.noteUnfinishedWork(reply);
    return reply;
  }

  /** Ends a job with the case that it is at, and waits a moment for that case and its hooks. */
  async abandon(job: Promise<unknown>): Promise<void> {
    const listener = this.property?.listener;
    if (!listener) return void (await job);
    listener.onEnd = () => {
      throw new Error("The run was interrupted.");
    };
    await Promise.race([job, new Promise<void>((resolve) => startTimer(resolve, LAST_CASE_MS))]);
    this.property = undefined;
  }

  async leave(): Promise<{ reply: Reply; isSpent: boolean }> {
    this.journal.begin(this.target.timeout, false);
    const reply = await this.capture(
      async () => this.file?.leave(),
      () => true,
    );
    return { reply, isSpent: !this.platform.tidy(this.target.bundle) };
  }

  /** Takes what the code under test wrote to the console. That of a case is kept only if the case has a transcript. */
  write(text: string): void {
    const t = this.current;
    if (!t && this.reply.output.length < MAX_OUTPUT) this.reply.output += text;
    if (!t?.transcript) return;
    t.transcript.write(text);
    this.journal.write(text);
  }

  /** Takes an error that nothing caught. It is the current case's only if earlier ones had time to show theirs. */
  stray(thrown: unknown): void {
    const t = this.property?.listener?.settle && this.current;
    if (t) t.caught(thrown, "stray");
    else this.reply.stray ??= reportFault({ kind: "stray", thrown });
  }

  /** Fails the current case with an error, even if the code under test should catch it. */
  blame(error: Error): void {
    if (this.current) this.current.caught(error, "broke");
    else this.reply.stray ??= reportError(error);
  }

  /** The case whose body or hooks are running. Cases that overlap run on forks of the property. */
  private get current(): Context | undefined {
    const t = this.property && (this.property.current ?? (currentCase() as Context | undefined));
    return t?.args && t;
  }

  private readonly inspect = (t: Context): void => {
    const code = this.platform.takeExitCode?.();
    if (code)
      t.warn("exitCode", `A case set process.exitCode to ${code}, which fails nothing. Check it, and reset it.`);
  };

  /** A replay has its own warnings, and a search has them in its tally. */
  private noteUnfinishedWork({ value }: Reply): void {
    const unawaited = value ? this.platform.unfinished?.describe() : undefined;
    const { tally = value as Tally } = (value ?? {}) as { tally?: Tally };
    if (unawaited) tally.warnings = { unawaited, ...tally.warnings };
  }

  private async load(): Promise<LoadedFile> {
    if (!this.file) {
      if (this.target.hasProbes) installProbes();
      if (this.target.isTraced) installTracer();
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
    const code = this.platform.takeExitCode?.();
    if (code) reply.stray ??= plainError(`process.exitCode was set to ${code} outside any case.`);
    this.reply = blankReply();
    return concealed(reply);
  }
}
