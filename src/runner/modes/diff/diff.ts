import { realpathSync } from "node:fs";
import { isAbsolute } from "node:path";
import type { Plugin } from "esbuild";
import { UsageError } from "../../../lib/base/usage.js";
import { propertyId, type Token } from "../../../lib/choice/token.js";
import type { Outcome } from "../../../lib/engine/result.js";
import type { PlainSettings, Settings } from "../../../lib/engine/settings.js";
import { type ErrorReport, plainError } from "../../../lib/value/error.js";
import type { Bundle } from "../../bundle/bundle.js";
import type { DiffSummary, PropertyResult, RunEvent } from "../../events.js";
import type { Pool } from "../../pool/pool.js";
import { isWithin, portablePath } from "../../project/root.js";
import { escapePattern, hasUsableToken, quoteWord } from "../../project/shell.js";
import { TIMEOUTS_IN_CASE } from "../../worker/diff/comparison.js";
import { Campaign } from "../fuzz/campaign.js";
import { Checkout } from "./checkout.js";
import { Broken, ExportComparison, Skipped } from "./compare.js";
import { Entries } from "./entries.js";
import type { Callable, CompileError } from "./exports.js";
import { isSource, sourcesIn } from "./files.js";
import { findRevision, type Revision } from "./git.js";
import { ReachLog } from "./log.js";
import { findPairs, type Pair } from "./pairs.js";
import { type Plan, planOf } from "./plan.js";
import { verdictOf } from "./result.js";

const DEFAULTS = { maxTime: 6000, timeout: 1000, runs: 1000, size: 30, maxDomain: 10_000 };
/** For an export that only shares its file with a change. The time is also the least that any export gets. */
const BRIEF = { runs: 50, ms: 100 };

export interface DiffOptions {
  /** As in git, a word that is no revision may be the first of the paths. */
  revision?: string;
  allowIo: boolean;
}

/** What the mode needs of the run that it is a part of. */
export interface DiffContext {
  root: string;
  cwd: string;
  scratch: string;
  paths: readonly string[];
  grep?: RegExp;
  token?: Token;
  seed: number;
  overrides: Partial<PlainSettings>;
  size?: number;
  setupFiles: readonly string[];
  pool: Pool;
  workers: number;
  bundle(paths: readonly string[], plugin: Plugin): Promise<Bundle[]>;
  emit(event: RunEvent): void;
  warn(message: string): void;
  complain(file: string, error: ErrorReport, name?: string): void;
}

/** An export that has two versions to compare. */
interface Subject {
  result: PropertyResult;
  pair: Pair;
  plan: Plan;
  comparison: ExportComparison;
}

/** `proptest diff`: each export that a change can reach becomes the property that its two versions behave alike. */
export class Diff {
  /** Until its export is done, each is "skipped". */
  readonly results: PropertyResult[] = [];
  readonly summary: DiffSummary;
  private readonly request: Revision & { allowIo: boolean };
  private readonly checkout: Checkout;
  private readonly log: ReachLog;
  private readonly complaints = new Set<string>();

  constructor(
    { revision, allowIo }: DiffOptions,
    private readonly context: DiffContext,
  ) {
    const request = { ...findRevision(context.cwd, revision, context.paths), allowIo };
    this.request = request;
    this.summary = { revision: request.revision, commit: request.commit, unreached: [] };
    this.checkout = new Checkout(request.top, request.commit, context.scratch);
    this.log = new ReachLog(this.checkout, context.scratch);
  }

  async run(): Promise<void> {
    const { context, checkout, results } = this;
    const setup = context.setupFiles.filter((path) => isAbsolute(path)).map((path) => realpathSync(path));
    const isInPaths = sourcesIn(checkout, context.cwd, this.request.paths);
    const isWanted = (path: string): boolean => isInPaths(path) && !setup.includes(path);
    if (checkout.changed.size + checkout.deleted.length === 0) return this.checkSelection();
    const { pairs, errors } = findPairs(checkout, isWanted, setup);
    for (const error of errors) this.doesNotCompile(error);
    if (errors.length > 0) return;

    const { subjects, inputs } = await this.prepare(pairs);
    this.checkSelection();
    const files = [...new Set(subjects.map(({ result }) => result.file))];
    context.emit({ type: "start", seed: context.seed, files, workers: context.workers });
    await this.search(subjects);
    if (!context.token) this.noteUnreached();
    const untried = [...checkout.changed.keys()].filter(
      (path) =>
        isSource(path) && isWanted(path) && !inputs.has(path) && !pairs.some(({ after }) => after?.path === path),
    );
    if (untried.length > 0 && !context.grep && !context.token)
      context.warn(`No compared export runs the changes in ${untried.map((path) => this.fileOf(path)).join(", ")}.`);
    if (results.length > 0 && results.every(({ status }) => status === "skipped") && this.complaints.size === 0)
      throw new UsageError("Nothing could be compared: every export that the change reaches was skipped.");
  }

  private checkSelection(): void {
    const { grep, token } = this.context;
    if (this.results.length > 0) return;
    if (token) throw new UsageError("No export that the change reaches fits this token.");
    if (grep) throw new UsageError(`No export that the change reaches has a name that matches ${grep}.`);
  }

  private fileOf(path: string): string {
    return portablePath(this.context.root, this.checkout.inWorkingTree(path));
  }

  /** Gives each selected export its result, and bundles those that can be compared. */
  private async prepare(pairs: readonly Pair[]): Promise<{ subjects: Subject[]; inputs: Set<string> }> {
    const { context, checkout, request } = this;
    const { seed, grep, token } = context;
    const entries = new Entries(checkout);
    const planned = pairs.flatMap((pair) => {
      const { before, after } = pair;
      const { path, name, line } = (after ?? before) as Callable;
      const file = this.fileOf(path);
      if ((grep && !grep.test(name)) || (token && token.property !== propertyId(file, name))) return [];
      const reason = after
        ? `Added: ${request.revision} has no such export.`
        : "Removed: the working tree has no such export.";
      const plan: Plan = before && after ? planOf(before, after) : { notes: [], reason };
      const counts = { seed, runs: 0, discards: 0, durationMs: 0 };
      const result: PropertyResult = {
        file,
        name,
        line: after && line,
        status: "skipped",
        reason: plan.reason,
        ...counts,
        warnings: [],
      };
      this.results.push(result);
      return before && after && plan.comparison ? { result, pair, plan, entry: entries.add(before, after) } : [];
    });
    this.results.sort(
      (a, b) => +(a.file > b.file) - +(a.file < b.file) || (a.line ?? Infinity) - (b.line ?? Infinity) || 0,
    );

    const bundles = await context.bundle(
      planned.map(({ entry }) => entry),
      entries.plugin,
    );
    const inputs = new Set(bundles.flatMap((bundle) => bundle.inputs));
    for (const path of inputs) checkout.compareLines(path);
    const subjects = planned.flatMap(({ result, pair, plan }, i): Subject | [] => {
      const { url, path, errors, literals } = bundles[i];
      if (errors) {
        const [{ frames, message }] = errors;
        this.doesNotCompile({ path: frames[0]?.file ?? pair.after?.path, line: frames[0]?.line ?? 1, message });
        result.reason = "A version does not compile.";
        return [];
      }
      this.log.mark(url, context.root);
      const { overrides, timeout } = this.settings(pair);
      const own = {
        ...plan.comparison,
        allowIo: request.allowIo,
        log: this.log.path,
        id: this.results.indexOf(result),
      };
      const target = {
        file: result.file,
        bundle: { url, path },
        literals: pair.isReached ? literals : undefined,
        seed,
        base: {},
        overrides,
        timeout,
        detailed: false,
      };
      const comparison = new ExportComparison(context.pool, { ...target, comparison: own }, (phase, runs) =>
        context.emit({ type: "progress", file: result.file, name: result.name, phase, runs }),
      );
      return { result, pair, plan, comparison };
    });
    return { subjects, inputs };
  }

  private settings({ isReached }: Pair): { overrides: Settings; timeout: number } {
    const { overrides, size } = this.context;
    const { runs, maxDomain, ...given } = { ...DEFAULTS, size: size ?? DEFAULTS.size, ...overrides };
    const timeout = given.timeout * TIMEOUTS_IN_CASE;
    const own = { size: given.size, shrink: given.shrink ?? true };
    return {
      overrides: {
        ...own,
        runs: isReached ? runs : Math.min(runs, BRIEF.runs),
        maxDomain,
        timeout,
        maxDiscardRatio: 3,
      },
      timeout,
    };
  }

  /** Every export gets random cases. The time that is left goes to a guided search of those that the change reaches. */
  private async search(subjects: readonly Subject[]): Promise<void> {
    const { pool, workers, scratch, token, overrides } = this.context;
    const { maxTime = DEFAULTS.maxTime } = overrides;
    const started = performance.now();
    const reached = subjects.filter(({ pair }) => pair.isReached).length;
    const sampleMs = Math.max(BRIEF.ms, (maxTime / 2) * Math.min(1, workers / reached));
    const first = ({ comparison, pair }: Subject): Promise<Outcome> =>
      token ? comparison.replay(token) : comparison.sample(pair.isReached ? sampleMs : BRIEF.ms, maxTime);
    await Promise.all(subjects.map((subject) => this.attempt(subject, () => first(subject))));
    const open = subjects.filter(({ result, pair }) => !token && pair.isReached && result.status === "passed");
    const durationMs = Math.max(maxTime / 2, maxTime - (performance.now() - started));
    // The corpus is kept in the scratch folder, and so is thrown away.
    const campaign = new Campaign(pool, { root: scratch, durationMs, workers, makesUpTime: true, warn() {} });
    await Promise.all(open.map((subject) => this.attempt(subject, () => subject.comparison.fuzz(campaign))));
    for (const { result } of subjects) this.context.emit({ type: "property", result });
  }

  private async attempt({ result, plan, comparison }: Subject, phases: () => Promise<Outcome>): Promise<void> {
    const started = performance.now();
    try {
      const id = this.results.indexOf(result);
      const verdict = await verdictOf(
        await phases(),
        comparison,
        (each) => this.log.has(each, id),
        this.request.revision,
      );
      const failure = verdict.failure && { ...verdict.failure, command: this.commandFor(result, verdict.failure) };
      const counts = { runs: result.runs + verdict.runs, discards: result.discards + verdict.discards };
      Object.assign(result, verdict, counts, { failure, warnings: [...plan.notes, ...verdict.warnings] });
    } catch (thrown) {
      if (!(thrown instanceof Skipped || thrown instanceof Broken)) throw thrown;
      const reason = thrown instanceof Skipped ? thrown.reason : "It could not be loaded.";
      Object.assign(result, { status: "skipped", reason, warnings: [] });
      if (thrown instanceof Broken)
        this.complain(result.file, { ...thrown.error, frames: thrown.error.frames.slice(0, 1) });
    }
    result.durationMs += Math.round(performance.now() - started);
  }

  private commandFor({ name, seed }: PropertyResult, failure: Parameters<typeof hasUsableToken>[0]): string {
    const { overrides } = this.context;
    const { paths } = this.request;
    const selection = hasUsableToken(failure)
      ? ["--case", failure.token]
      : ["-t", `^${escapePattern(name)}$`, "--seed", String(seed)];
    const flags = [
      ...(overrides.timeout === undefined ? [] : ["--timeout", String(overrides.timeout)]),
      ...(this.request.allowIo ? ["--allow-io"] : []),
    ];
    return ["npx", "proptest", "diff", this.request.commit.slice(0, 12), ...paths, ...selection, ...flags]
      .map(quoteWord)
      .join(" ");
  }

  private noteUnreached(): void {
    const lines = this.log.unreached().map(({ path, line }) => ({
      file: this.fileOf(path),
      line,
      ...(isWithin(this.checkout.folder, path) && { isRemoved: true }),
    }));
    this.summary.unreached = lines.sort((a, b) => +(a.file > b.file) - +(a.file < b.file) || a.line - b.line);
  }

  private doesNotCompile({ path, line, message }: CompileError): void {
    const isOld = isWithin(this.checkout.folder, path);
    const version = isOld ? `The old version, in ${this.request.revision},` : "The working tree";
    const text = message.replaceAll(this.checkout.folder, this.checkout.top);
    this.complain("", plainError(`${version} does not compile. ${this.fileOf(path)}:${line}: ${text}`));
  }

  /** The exports of one file would each say the same. */
  private complain(file: string, error: ErrorReport): void {
    if (!this.complaints.has(file + error.message)) this.context.complain(file, error);
    this.complaints.add(file + error.message);
  }
}
