import { realpathSync } from "node:fs";
import { isAbsolute } from "node:path";
import { UsageError } from "../../../lib/base/usage.js";
import { propertyId } from "../../../lib/choice/token.js";
import { plainError } from "../../../lib/value/error.js";
import { compareText } from "../../../lib/value/text.js";
import type { DiffSummary, PropertyResult } from "../../events.js";
import { isWithin, portablePath } from "../../project/root.js";
import { Checkout } from "./checkout.js";
import type { DiffContext } from "./context.js";
import { Entries } from "./entries.js";
import type { Callable, CompileError } from "./exports.js";
import { sourcesIn } from "./files.js";
import { findRevision, type Revision } from "./git.js";
import { builtPackages } from "./importers.js";
import { ReachLog } from "./log.js";
import { findPairs, type Pair, type Selection } from "./pairs.js";
import { planOf } from "./plan.js";
import { DiffSearch, type Subject } from "./search.js";

/** `proptest diff`: each export that a change can reach becomes the property that its two versions behave alike. */
export class Diff {
  /** Until its export is done, each is "skipped". */
  readonly results: PropertyResult[] = [];
  readonly summary: DiffSummary;
  private readonly revision: Revision;
  private readonly checkout: Checkout;
  private readonly log: ReachLog;
  /** The files that went into a bundle. */
  private readonly bundled = new Set<string>();

  constructor(private readonly context: DiffContext) {
    this.revision = findRevision(context.cwd, context.revision, context.paths);
    const { top, revision, commit } = this.revision;
    this.summary = { revision, commit, unreached: [] };
    this.checkout = new Checkout(top, commit, context.scratch);
    this.log = new ReachLog(this.checkout, context.scratch);
  }

  async run(): Promise<void> {
    const { context, checkout, results } = this;
    const { grep, token, seed, emit } = context;
    const setup = context.setupFiles.filter((path) => isAbsolute(path)).map((path) => realpathSync(path));
    const isInPaths = sourcesIn(checkout, context.cwd, this.revision.paths);
    const selection: Selection = {
      hasFile: (path) => isInPaths(path) && !setup.includes(path),
      hasExport: (path, name) =>
        (!grep || grep.test(name)) && (!token || token.property === propertyId(this.fileOf(path), name)),
    };
    const { pairs, errors } = findPairs(checkout, selection, setup);
    for (const error of errors) this.doesNotCompile(error);
    if (errors.length > 0) return;
    if (pairs.length === 0 && token) throw new UsageError("No export that the change reaches fits this token.");
    if (pairs.length === 0 && grep) throw new UsageError(`No export that the change reaches matches ${grep}.`);

    const subjects = await this.prepare(pairs);
    emit({ type: "start", seed, files: [...new Set(subjects.map(({ result }) => result.file))] });
    await new DiffSearch(subjects, context, this.revision, this.log, checkout).run();
    for (const result of results) emit({ type: "property", result });
    if (!token) this.noteUnreached();
    if (!token && !grep) this.warnOfUntried(selection, pairs);
    if (results.length > 0 && results.every(({ status }) => status === "skipped"))
      throw new UsageError("Nothing could be compared: every export that the change reaches was skipped.");
  }

  private fileOf(path: string): string {
    return portablePath(this.context.root, this.checkout.inWorkingTree(path));
  }

  /** Gives each export its result, and bundles those that can be compared. */
  private async prepare(pairs: readonly Pair[]): Promise<Subject[]> {
    const { context, checkout } = this;
    const entries = new Entries(checkout);
    const planned = pairs.flatMap((pair) => {
      const result = this.resultOf(pair);
      this.results.push(result);
      if (!pair.before || !pair.after) return [];
      const { reason, plan, notes } = planOf(pair.before, pair.after);
      result.reason = reason;
      return plan ? { result, plan, notes, pair, entry: entries.add(pair.before, pair.after) } : [];
    });
    this.results.sort(byPlace);

    const paths = planned.map(({ entry }) => entry);
    const bundles = await context.bundle(paths, entries.plugin);
    for (const path of bundles.flatMap(({ inputs }) => inputs)) this.bundled.add(path);
    for (const path of this.bundled) checkout.compareLines(path);
    return planned.flatMap(({ result, plan, notes, pair: { after, distance } }, i): Subject | [] => {
      const { url, path, errors, literals } = bundles[i];
      if (errors) {
        const [{ frames, message }] = errors;
        this.doesNotCompile({ path: frames[0]?.file ?? after.path, line: frames[0]?.line ?? 1, message });
        result.reason = "A version does not compile.";
        return [];
      }
      this.log.mark(url, context.root);
      return { result, plan, notes, distance, literals, bundle: { url, path } };
    });
  }

  private resultOf({ before, after }: Pair): PropertyResult {
    const { path, name } = (after ?? before) as Callable;
    const reason = after
      ? `Added: ${this.revision.revision} has no such export.`
      : "Removed: the working tree has no such export.";
    const counts = { seed: this.context.seed, runs: 0, discards: 0, durationMs: 0 };
    return { file: this.fileOf(path), name, line: after?.line, status: "skipped", reason, ...counts, warnings: [] };
  }

  private noteUnreached(): void {
    const lines = this.log.unreached().map(({ path, line }) => ({
      file: this.fileOf(path),
      line,
      ...(isWithin(this.checkout.folder, path) && { isRemoved: true }),
    }));
    this.summary.unreached = lines.sort(byPlace);
  }

  private warnOfUntried({ hasFile }: Selection, pairs: readonly Pair[]): void {
    const isListed = (path: string): boolean => pairs.some(({ after }) => after?.path === path);
    const paths = [...this.checkout.changed.keys()].filter(
      (path) => hasFile(path) && !this.bundled.has(path) && !isListed(path),
    );
    if (paths.length > 0)
      this.context.warn(`No compared export runs the changes in ${paths.map((path) => this.fileOf(path)).join(", ")}.`);
    const uncompared = this.checkout.files.filter((path) => hasFile(path) && !isListed(path));
    for (const name of builtPackages(this.checkout, uncompared))
      this.context.warn(
        `${name} has changed, but its entry is build output that git ignores, so its importers were not compared.`,
      );
  }

  private doesNotCompile({ path, line, message }: CompileError): void {
    const { folder, top } = this.checkout;
    const version = isWithin(folder, path) ? `The old version, in ${this.revision.revision},` : "The working tree";
    const text = `${this.fileOf(path)}:${line}: ${message.replaceAll(folder, top)}`;
    this.context.complain("", plainError(`${version} does not compile. ${text}`));
  }
}

function byPlace(a: { file: string; line?: number }, b: { file: string; line?: number }): number {
  return compareText(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0);
}
