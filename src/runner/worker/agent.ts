import { reportFault } from "../../lib/engine/fault.js";
import { partition } from "../../lib/engine/partition.js";
import { replay } from "../../lib/engine/replay.js";
import { search } from "../../lib/engine/search.js";
import { shrink } from "../../lib/engine/shrink.js";
import type { Subject } from "../../lib/engine/subject.js";
import { reportError } from "../../lib/show/error.js";
import { run, type Task, wait } from "../../lib/task.js";
import { UsageError } from "../../lib/usage.js";
import type { JournalSink } from "../journal.js";
import type { Job, JobRequest, Reply, Request, Target } from "../protocol.js";
import { recordDetails } from "./details.js";
import { Diarist } from "./diarist.js";
import { HookFailure, LoadedFile } from "./file.js";

/** What differs between a worker in Node and one in a browser page. */
export interface Platform {
  journal: JournalSink;
  /** Lets unhandled rejections surface; if `patient`, also waits a moment for the timers that are pending. */
  settle(patient: boolean): Promise<void>;
}

const MAX_OUTPUT = 1_000_000;

/** Serves the runner's requests inside a worker, one at a time. Uses nothing of Node. */
export class Agent {
  private readonly diarist: Diarist;
  private file: LoadedFile | undefined;
  private subject: Subject | undefined;
  private reply: Reply = { details: [], output: "" };

  constructor(private readonly platform: Platform) {
    this.diarist = new Diarist(platform.journal);
  }

  async handle(request: Request): Promise<Reply> {
    const { reply } = this;
    try {
      reply.value = await this.serve(request);
    } catch (thrown) {
      if (thrown instanceof HookFailure) reply.problem = { kind: "hook", error: reportError(thrown.thrown) };
      else reply.problem = { kind: thrown instanceof UsageError ? "usage" : "threw", error: reportError(thrown) };
    }
    this.subject = undefined;
    await this.platform.settle(request.kind !== "list" && !(reply.value as { rest?: unknown[] })?.rest?.length);
    this.reply = { details: [], output: "" };
    return reply;
  }

  /** Takes what the code under test wrote to the console. That of a case is kept only if the case is being told. */
  write(text: string): void {
    const t = this.subject?.current;
    if (t) t.transcript?.write(text);
    else if (this.reply.output.length < MAX_OUTPUT) this.reply.output += text;
  }

  /** Takes an error that nothing caught. It is the current case's only if earlier ones had time to show theirs. */
  stray(thrown: unknown): void {
    const t = this.subject?.watcher?.settle && this.subject.current;
    if (t) t.caught(thrown, "stray");
    else this.reply.stray ??= reportFault({ kind: "stray", thrown });
  }

  /** Fails the current case with an error, even if the code under test should catch it. */
  blame(error: Error): void {
    if (this.subject?.current) this.subject.current.caught(error);
    else this.reply.stray ??= reportError(error);
  }

  private async serve(request: Request): Promise<unknown> {
    this.diarist.begin(request.kind === "job" && (request.careful || !isSearch(request.job)));
    if (request.kind === "leave") {
      const { file } = this;
      this.file = undefined;
      return file?.leave();
    }
    const file = await this.load(request.target);
    if (request.kind === "list") return file.list();
    this.subject = await file.enter(request.name);
    this.watch(this.subject, request);
    return run(perform(this.subject, request.job));
  }

  private async load(target: Target): Promise<LoadedFile> {
    if (this.file?.target.url === target.url) return this.file;
    if (target.hasProbes) (await import("./fuzzing.js")).installProbes();
    this.file = await LoadedFile.load(target);
    return this.file;
  }

  private watch(subject: Subject, { job, careful, detailed }: JobRequest): void {
    const { onInput, onEnd } = this.diarist;
    subject.watcher = {
      onInput,
      onEnd,
      ...((careful || !isSearch(job)) && { settle: () => this.platform.settle(careful) }),
    };
    if (detailed) recordDetails(subject.watcher, job.kind === "search" ? job.strategy : job.kind, this.reply.details);
  }
}

/** Whether a job runs so many cases that they must not be slowed down. */
function isSearch({ kind }: Job): boolean {
  return kind === "search" || kind === "fuzz";
}

function* perform(subject: Subject, job: Job): Task<unknown> {
  if (job.kind === "fuzz") return yield* (yield* wait(import("./fuzzing.js"))).fuzz(subject, job);
  if (job.kind === "search") return yield* search(subject, job);
  if (job.kind === "partition") return partition(subject, job);
  if (job.kind === "shrink") return yield* shrink(subject, job);
  return (yield* replay(subject, job)).report;
}
