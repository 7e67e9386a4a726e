import type { Job, JobResults } from "../../lib/engine/jobs.js";
import { plainError } from "../../lib/value/error.js";
import { fallsTo } from "../modes/shard/manifest.js";
import { Connection } from "../pool/connection.js";
import { Cancelled, type Handlers, type Pool, type Response } from "../pool/pool.js";
import type { Listed, Target } from "../worker/protocol.js";
import type { RunContext } from "./context.js";
import { PropertyRun } from "./property.js";
import { isSelected, notReplayed, skipRule } from "./select.js";

/** A second task has to load the file and run its hooks again, so it takes over properties only once they have waited. */
const SHARE_AFTER_MS = 300;

/** One file in a run. Its task runs the properties in order; further tasks take over those that it cannot finish. */
export class FileRun {
  /** Those that are selected, once the file has been listed. */
  properties: PropertyRun[] = [];
  private isListed = false;
  private readonly tasks: Promise<void>[] = [];

  constructor(
    private readonly context: RunContext,
    private readonly pool: Pool,
    /** As the report names it. `target.file` is relative to the file's own package. */
    private readonly file: string,
    private readonly target: Target,
    /** The file's place in the run. */
    private readonly position: number,
  ) {}

  async run(): Promise<void> {
    this.submit([]);
    // The list grows meanwhile.
    for (const task of this.tasks) await task;
    const failures = this.properties.flatMap((property) => property.failures);
    await this.context.tracing.explain(failures, this.pool, this.target);
  }

  private submit(properties: PropertyRun[]): void {
    this.track(this.runTask(properties));
  }

  private track(work: Promise<void>): void {
    // `run` comes to its error in turn.
    work.catch(() => {});
    this.tasks.push(work);
  }

  /** `own` holds the properties that this task is to go on with, but for one whose job is under way. */
  private async runTask(own: PropertyRun[]): Promise<void> {
    const { context, pool, file, target } = this;
    const find = (name: string): PropertyRun | undefined => own.find(({ listed }) => listed.name === name);
    const take = (name: string): PropertyRun | undefined => {
      const property = find(name);
      return property && own.splice(own.indexOf(property), 1)[0];
    };
    let connection: Connection | undefined;
    let sharing: NodeJS.Timeout | undefined;
    const share = (): void => {
      if (own.length > 0 && pool.hasRoom) this.submit(own.splice(own.length >> 1));
    };

    const handlers: Handlers = {
      started: () => this.isListed || context.emit({ type: "busy", file }),
      listed: (reply) => {
        const listed = reportResponse(context, file, { reply }, "while loading");
        if (listed && !this.isListed) own.push(...this.declare(listed));
        return listed ? own.map((property) => property.planned()) : [];
      },
      begin: async (name, job) => {
        const property = pool.isStopped ? undefined : take(name);
        if (!property) return undefined;
        const current = new Connection();
        const next = current.next();
        connection = current;
        sharing ??= setInterval(share, SHARE_AFTER_MS);
        const resume = (result: JobResults[Job["kind"]] | undefined): void => {
          if (current.release(result) && result) own.unshift(property);
          else if (result) this.submit([property]);
        };
        this.track(property.complete(job, current).then(resume));
        return next;
      },
      replied: async (reply) => connection?.next(reply),
      found: (name, outcome, report) => find(name)?.found(outcome, report),
      ended: (name, ending) => take(name)?.end(ending),
    };

    try {
      const crash = await pool.run({ target }, handlers).finally(() => clearInterval(sharing));
      if (crash && !connection?.crashed(crash) && !crash.isShared) {
        reportResponse(context, file, { crash }, connection ? "between properties" : "while loading");
      }
      // Another try is worth making only if this one got somewhere, or may have died by another's fault.
      if (crash?.isShared ? own.length > 0 || !this.isListed : crash && connection && own.length > 0)
        return this.submit(own);
    } catch (thrown) {
      if (!(thrown instanceof Cancelled)) throw thrown;
    }
    for (const property of own) property.end();
  }

  /** Takes the file's first listing, and gives the properties that are to run. */
  private declare(declared: readonly Listed[]): PropertyRun[] {
    const { context, pool, file, target } = this;
    const all = declared.map((listed) => ({ ...listed, file }));
    const isSkipped = skipRule(file, all, context);
    this.isListed = true;
    this.properties = all
      .filter((listed) => isSelected(listed, context))
      .map(
        (listed, i) =>
          new PropertyRun(listed, fallsTo(context.options.shard, this.position + i), context, pool, target),
      );
    for (const { listed } of this.properties)
      context.emit({ type: "declared", file, name: listed.name, settings: listed.settings });
    for (const property of this.properties.filter(({ listed }) => isSkipped(listed))) {
      if (context.options.cases === "saved") context.warn(notReplayed(property.listed, "it is skipped"));
      property.end();
    }
    return this.properties.filter(({ listed }) => !isSkipped(listed));
  }
}

/** Passes on what a worker said outside any property, and returns its answer if there was one. */
export function reportResponse<T>(
  context: RunContext,
  file: string,
  { reply, crash }: Response<T>,
  when: string,
): T | undefined {
  if (crash) {
    const what = crash.kind === "timeout" ? "Timed out" : "Crashed";
    context.complain(file, plainError(`${what} ${when}. ${crash.cause}`));
    return undefined;
  }
  if (reply.output) context.emit({ type: "output", file, text: reply.output });
  const error = reply.problem?.error ?? reply.stray;
  if (error) context.complain(file, error);
  return reply.value;
}
