import { now } from "../../lib/base/clock.js";
import { run, type Task } from "../../lib/base/task.js";
import { UsageError } from "../../lib/base/usage.js";
import { reportFault } from "../../lib/case/fault.js";
import { fuzz } from "../../lib/engine/fuzz.js";
import { partition } from "../../lib/engine/partition.js";
import type { Property } from "../../lib/engine/property.js";
import { replay } from "../../lib/engine/replay.js";
import { type SearchResult, search } from "../../lib/engine/search.js";
import { shrink } from "../../lib/engine/shrink.js";
import { installProbes } from "../../lib/guided/probes.js";
import { reportError } from "../../lib/value/error.js";
import { type HeadStart, openingOf } from "../opening.js";
import { recordDetails } from "./details.js";
import { HookFailure, LoadedFile } from "./file.js";
import type { JournalSink } from "./journal.js";
import { JournalWriter } from "./journal-writer.js";
import type { Job, JobRequest, Listed, Reply, Request, Target } from "./protocol.js";
import "./library.js";

/** What differs between a worker in Node and one in a browser page. */
export interface Platform {
  journal: JournalSink;
  /** Runs the code of a bundle, even if it has run before. */
  runBundle(url: string): Promise<unknown>;
  /** Lets unhandled rejections surface; if `patient`, also waits a moment for the timers that are pending. */
  settle(patient: boolean): Promise<void>;
  /** Clears up after a file, and says whether the worker is fit for another. */
  tidy(): boolean;
}

const MAX_OUTPUT = 1_000_000;
/** After this long the rest of a batch goes back to the runner, which may have another worker for it. */
const BATCH_MS = 100;
/** After this long a head start ends, so that a long file shows its progress and can be shared. */
const HEAD_START_MS = 500;

/** Serves the runner's requests inside a worker, one at a time. Uses nothing of Node. */
export class Agent {
  private readonly journal: JournalWriter;
  private file: LoadedFile | undefined;
  private property: Property | undefined;
  private reply = blankReply();

  constructor(private readonly platform: Platform) {
    this.journal = new JournalWriter(platform.journal);
  }

  /** Answers requests in order, up to the first whose reply the runner has to act on. */
  async handle(requests: readonly Request[]): Promise<Reply[]> {
    const replies: Reply[] = [];
    const deadline = now() + BATCH_MS;
    for (const request of requests) {
      // Replies are not put at the risk of an `afterAll`: if it hung, their jobs and then it would run again.
      if (replies.length > 0 && request.kind === "leave" && this.file?.hasTeardown) break;
      this.journal.beginRequest(request.kind === "job" && (request.careful || !isSearch(request.job)));
      const reply = await this.answer(request);
      replies.push(reply);
      if (!isUneventful(reply)) break;
      if (request.kind !== "list") continue;
      if (request.headStart)
        Object.assign(reply, await this.open(request.target, reply.value as Listed[], request.headStart));
      if (!reply.isFileDone || now() > deadline) break;
    }
    return replies;
  }

  /** Runs the openings of a file's properties in order, up to the first that has none or is eventful. */
  private async open(
    target: Target,
    listed: Listed[],
    headStart: HeadStart,
  ): Promise<Pick<Reply, "openings" | "isFileDone">> {
    const openings: Reply["openings"] = [];
    if (listed.some(({ modifier }) => modifier === "only")) return { openings };
    const deadline = now() + HEAD_START_MS;
    for (const [index, info] of listed.entries()) {
      if (info.modifier === "skip") continue;
      const job = now() < deadline && openingOf(info, headStart);
      if (!job) return { openings };
      this.journal.beginOpening(index, info.settings.timeout);
      const reply = await this.answer({ kind: "job", target, name: info.name, job, careful: false, detailed: false });
      openings.push([info.name, reply as Reply<SearchResult>]);
      if (!isUneventful(reply)) return { openings };
    }
    return { openings, isFileDone: true };
  }

  private async answer(request: Request): Promise<Reply> {
    const { reply } = this;
    const start = now();
    try {
      reply.value = await this.serve(request);
    } catch (thrown) {
      if (thrown instanceof HookFailure) reply.problem = { kind: "hook", error: reportError(thrown.thrown) };
      else reply.problem = { kind: thrown instanceof UsageError ? "usage" : "threw", error: reportError(thrown) };
    }
    this.property = undefined;
    await this.platform.settle(request.kind !== "list" && !(reply.value as { rest?: unknown[] })?.rest?.length);
    if (request.kind === "leave") reply.isSpent = !this.platform.tidy();
    reply.durationMs = now() - start;
    this.reply = blankReply();
    return reply;
  }

  /** Takes what the code under test wrote to the console. That of a case is kept only if the case is being told. */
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

  private async serve(request: Request): Promise<unknown> {
    if (request.kind === "leave") {
      const { file } = this;
      this.file = undefined;
      return file?.leave();
    }
    const file = await this.load(request.target);
    if (request.kind === "list") return file.list();
    this.property = await file.enter(request.name);
    this.watch(this.property, request);
    return run(perform(this.property, request.job));
  }

  private async load(target: Target): Promise<LoadedFile> {
    if (this.file?.target.url === target.url) return this.file;
    if (target.hasProbes) installProbes();
    this.file = await LoadedFile.load(target, this.platform.runBundle);
    return this.file;
  }

  private watch(property: Property, { job, careful, detailed }: JobRequest): void {
    const { onInput, onEnd } = this.journal;
    const settle = careful || !isSearch(job) ? () => this.platform.settle(careful) : undefined;
    property.listener = { onInput, onEnd, settle };
    if (detailed) recordDetails(property.listener, job.kind === "search" ? job.strategy : job.kind, this.reply.details);
  }
}

function blankReply(): Reply {
  return { details: [], output: "", durationMs: 0 };
}

/** Such a reply can wait, and can be lost if a later request kills the worker. */
function isUneventful({ value, problem, stray, isSpent, output }: Reply): boolean {
  const { stop, rest } = (value ?? {}) as Partial<SearchResult>;
  return !problem && !stray && !isSpent && !output && !stop && !rest?.length;
}

/** Whether a job runs so many cases that they must not be slowed down. */
function isSearch({ kind }: Job): boolean {
  return kind === "search" || kind === "fuzz";
}

function* perform(property: Property, job: Job): Task<unknown> {
  if (job.kind === "fuzz") return yield* fuzz(property, job);
  if (job.kind === "search") return yield* search(property, job);
  if (job.kind === "partition") return partition(property, job);
  if (job.kind === "shrink") return yield* shrink(property, job);
  return (yield* replay(property, job)).report;
}
