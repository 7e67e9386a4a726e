import { rmSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { UsageError } from "../../lib/base/usage.js";
import { freshSeed } from "../../lib/choice/random.js";
import { DEFAULTS } from "../../lib/engine/settings.js";
import { type ErrorReport, headline, plainError } from "../../lib/value/error.js";
import { compareText } from "../../lib/value/text.js";
import { SourceMaps } from "../bundle/source-maps.js";
import { hasFailed, type PropertyResult, type RunError, type RunEvent, type RunReport } from "../events.js";
import type { DiffOptions } from "../modes/diff/context.js";
import type { Diff } from "../modes/diff/diff.js";
import { Campaign } from "../modes/fuzz/campaign.js";
import type { PackageBundles } from "../modes/fuzz/file.js";
import { describeShard } from "../modes/shard/manifest.js";
import { typecheck } from "../modes/typecheck/typecheck.js";
import { Pool, type Response } from "../pool/pool.js";
import { discover, noPropertyFiles } from "../project/discover.js";
import { findProject, type Project, portablePath } from "../project/root.js";
import { makeScratch, makeTemporary } from "../project/scratch.js";
import { SavedFailures } from "../store/saved.js";
import type { Target } from "../worker/protocol.js";
import { browserEnvironment } from "./browser.js";
import { ConfigProblem, type LoadedConfig, loadConfig } from "./config.js";
import type { RunContext } from "./context.js";
import { openDiff } from "./diff.js";
import { aborted, plainMessageOf, windDown } from "./ending.js";
import { type Environment, type EnvironmentOptions, goesToBrowser, nodeEnvironment } from "./environment.js";
import { FileRun, reportResponse } from "./file.js";
import { Monorepo, type Package } from "./monorepo.js";
import type { RunOptions } from "./options.js";
import type { PropertyRun } from "./property.js";
import { checkRan, withCases } from "./select.js";
import { FailureTracing } from "./trace.js";

/** Discovers, bundles and runs. Every run ends with an "end" event, even one that could not begin. */
export function runFiles(options: RunOptions, onEvent: (event: RunEvent) => void): Promise<RunReport> {
  return new Run(options, onEvent).toEnd();
}

/** A file that does not compile has no run. */
interface FileEntry {
  position: number;
  run?: FileRun;
}

class Run implements RunContext {
  readonly root: string;
  readonly sources: SourceMaps;
  readonly saved: SavedFailures;
  readonly tracing: FailureTracing;
  private readonly project: Project;
  private readonly scratch: string;
  private readonly errors: RunError[] = [];
  private readonly warnings = new Set<string>();
  /** In order. */
  private readonly files = new Map<string, FileEntry>();
  private readonly pools = new Map<Environment, Pool>();
  campaign: Campaign | undefined;
  private diff: Diff | undefined;
  private seed: number;
  private hasStarted = false;
  /** Nothing more is to begin. */
  private isStopped = false;
  private ended = false;

  constructor(
    readonly options: RunOptions,
    private readonly onEvent: (event: RunEvent) => void,
  ) {
    this.project = findProject(options.cwd);
    this.root = this.project.root;
    this.scratch = options.diff ? makeTemporary() : makeScratch(this.root, options.debugging !== undefined);
    this.sources = new SourceMaps(this.root, this.scratch);
    this.saved = new SavedFailures(this.root, this.warn);
    this.tracing = new FailureTracing(this.root, options);
    this.seed = options.overrides.seed ?? freshSeed();
  }

  async toEnd(): Promise<RunReport> {
    const started = performance.now();
    const { signal } = this.options;
    try {
      await Promise.race([this.execute().catch((thrown) => this.couldNotRun(thrown)), aborted(signal)]);
      if (signal.aborted) await this.interrupt();
      this.campaign?.close();
      const all = this.properties;
      const report: RunReport = {
        version: 1,
        seed: this.seed,
        properties: this.diff?.results ?? resultsOf(all),
        errors: this.errors.toSorted((a, b) => compareText(a.file, b.file)),
        warnings: [...this.warnings],
        interrupted: signal.aborted,
        shard: describeShard(
          this.root,
          this.options,
          [...this.files.keys()],
          all.map(({ listed }) => listed),
        ),
        diff: this.diff?.summary,
        durationMs: Math.round(performance.now() - started),
      };
      this.emit({ type: "end", report });
      return report;
    } finally {
      this.ended = this.isStopped = true;
      await this.closePools();
      rmSync(this.scratch, { recursive: true, force: true });
    }
  }

  emit = (event: RunEvent): void => {
    if (this.ended) return;
    if (this.options.bail && event.type === "property" && hasFailed(event.result)) {
      this.isStopped = true;
      for (const pool of this.pools.values()) pool.stop();
    }
    this.onEvent(event);
  };

  warn = (message: string): void => {
    this.warnings.add(message);
  };

  complain(file: string, raw: ErrorReport, name?: string): void {
    const error = this.sources.error(raw.name === "UsageError" ? { ...raw, name: "" } : raw);
    this.errors.push({ file, name, message: headline(error), error });
  }

  private get properties(): PropertyRun[] {
    return [...this.files.values()].flatMap(({ run }) => run?.properties ?? []);
  }

  private couldNotRun(thrown: unknown, { configPath } = this.project): void {
    const message = plainMessageOf(thrown);
    if (message) this.complain("", plainError(message));
    else if (thrown instanceof ConfigProblem) {
      for (const error of thrown.errors) this.complain(portablePath(this.root, configPath ?? ""), error);
    } else if (!this.ended) throw thrown;
  }

  private async interrupt(): Promise<void> {
    this.isStopped = true;
    for (const { bundle } of await windDown([...this.pools.values()], this.options.secondSignal)) {
      const file = portablePath(this.root, bundle.path);
      this.warn(`${file} was ended by force. If it has afterAll hooks, clean up after it by hand.`);
    }
  }

  private async closePools(): Promise<void> {
    await Promise.all(Array.from(this.pools.values(), (pool) => pool.close()));
    this.pools.clear();
  }

  private async execute(): Promise<void> {
    const { options, root, project, scratch } = this;
    const loaded = await loadConfig(project, scratch);
    const { config } = loaded;
    this.seed = options.overrides.seed ?? config.seed ?? this.seed;
    if (options.shard && (options.overrides.seed ?? config.seed) === undefined) {
      throw new UsageError("--shard needs a seed that all the shards share. Add --seed <n>.");
    }
    if (options.diff) return this.compare(options.diff, loaded);
    const monorepo = new Monorepo(project, loaded, scratch, (broken, problem) => this.couldNotRun(problem, broken));
    const all = await discover({ root, cwd: options.cwd, rulesFor: monorepo.rulesFor }, options.paths);
    if (all.length === 0) throw noPropertyFiles(options.cwd, options.paths, config);
    const found = withCases(all, [...monorepo.roots], this);
    const paths = options.selector?.select(found, monorepo.inputs) ?? found;
    const packages = await monorepo.divide(paths);
    if (this.isStopped || paths.length === 0) return;

    for (const [position, path] of paths.entries()) this.files.set(portablePath(root, path), { position });
    const setupFiles = [...packages.keys()].flatMap((each) => each.loaded?.setupFiles ?? []);
    const typeErrors = options.typecheck ? typecheck([...paths, ...setupFiles], root) : [];
    for (const [own, ownPaths] of packages) {
      await monorepo
        .within(own, () => this.runPackage(own, ownPaths, monorepo))
        .catch((thrown) => this.couldNotRun(thrown, own.project));
    }
    for (const error of await typeErrors) this.complain(portablePath(root, error.frames[0]?.file ?? root), error);
    if (this.errors.length === 0 && paths.length === found.length && !this.isStopped) checkRan(this.properties, this);
  }

  private async compare(asked: DiffOptions, loaded: LoadedConfig): Promise<void> {
    const options = this.environmentOptions(this.project, loaded);
    const environment = nodeEnvironment([], options, false);
    const pool = new Pool(environment.executor, () => {});
    this.pools.set(environment, pool);
    this.diff = openDiff(asked, this, options, { pool, workers: environment.executor.size, seed: this.seed });
    // Ctrl-C ends the compiler too, and its error comes before the signal does.
    await this.diff.run().catch((thrown) => setImmediate().then(() => Promise.reject(thrown)));
  }

  private environmentOptions(project: Project, loaded: LoadedConfig): EnvironmentOptions {
    const { options, scratch, warn } = this;
    const { config } = loaded;
    const { workers = config.workers, pool = config.pool ?? "threads", maxMemory = config.maxMemory } = options;
    return { project, scratch, loaded, workers, pool, maxMemory, debugging: options.debugging, warn };
  }

  /** Packages and their environments run one after the other, so that no more than `workers` run at once. */
  private async runPackage({ project, loaded }: Package, paths: string[], monorepo: Monorepo): Promise<void> {
    const { options } = this;
    if (!loaded || this.isStopped) return;
    await this.closePools();
    if (this.isStopped) return;
    this.openEnvironments(paths, this.environmentOptions(project, loaded));
    if (!this.hasStarted) this.emit({ type: "start", seed: this.seed, files: [...this.files.keys()] });
    this.hasStarted = true;

    const timeout = options.overrides.timeout ?? loaded.config.timeout ?? DEFAULTS.timeout;
    for (const [environment, pool] of this.pools)
      if (!this.isStopped) await this.runEnvironment(environment, pool, timeout, monorepo);
  }

  /** Divides the files between Node and a browser, and starts the workers of each. */
  private openEnvironments(paths: string[], options: EnvironmentOptions): void {
    const { project, loaded } = options;
    const inBrowser = new Set(paths.filter(goesToBrowser(project.root, loaded.config, this.options.browser)));
    const inNode = paths.filter((path) => !inBrowser.has(path));
    const environments = inBrowser.size > 0 ? [browserEnvironment([...inBrowser], options)] : [];
    if (inNode.length > 0) environments.unshift(nodeEnvironment(inNode, options, this.options.fuzz !== undefined));
    const onLeave = ({ bundle, isTraced, isAbandoned }: Target, response: Response): unknown =>
      isTraced || isAbandoned || reportResponse(this, portablePath(this.root, bundle.path), response, "in afterAll");
    for (const environment of environments) this.pools.set(environment, new Pool(environment.executor, onLeave));
  }

  private async runEnvironment(
    environment: Environment,
    pool: Pool,
    timeout: number,
    monorepo: Monorepo,
  ): Promise<void> {
    const { overrides, selector, fuzz, detailed } = this.options;
    const { bundles, withPackages, ...common } = await environment.prepare();
    // A campaign shares out its time as soon as a worker is free, so it must not begin with some of the files.
    if (fuzz !== undefined) await Promise.all(bundles);
    this.openCampaign(environment, pool, withPackages);
    const shared = { ...common, seed: this.seed, overrides, timeout, detailed };
    const runs = bundles.map(async (building) => {
      const bundle = await building;
      selector?.learn(bundle);
      const { path, url, errors, literals } = bundle;
      const file = portablePath(this.root, path);
      const entry = this.files.get(file) as FileEntry;
      for (const error of errors ?? []) this.complain(file, error);
      if (url !== undefined) {
        const target = { ...shared, file: portablePath(monorepo.rootOf(path), path), bundle: { url, path }, literals };
        entry.run = new FileRun(this, pool, file, target, entry.position);
        await entry.run.run();
      }
      this.emit({ type: "file", file, results: resultsOf(entry.run?.properties ?? []) });
    });
    await Promise.all(runs);
    await pool.drain();
    const crash = pool.unexplainedCrash;
    if (crash) this.complain("", plainError(`${crash} That did not recur, so its property and input cannot be known.`));
  }

  private openCampaign({ executor, isBrowser }: Environment, pool: Pool, withPackages?: PackageBundles): void {
    const { root, warn, options } = this;
    if (options.fuzz === undefined) return;
    this.campaign?.close();
    // Each package has a campaign of its own, with a share of the time by its number of files.
    const inPackage = [...this.pools.keys()].reduce((sum, { paths }) => sum + paths.length, 0);
    const durationMs = (options.fuzz * inPackage) / this.files.size;
    this.campaign = isBrowser
      ? undefined
      : new Campaign(pool, { root, durationMs, workers: executor.size, withPackages, warn });
    if (isBrowser) warn("Files that run in a browser cannot be fuzzed. They had an ordinary run.");
  }
}

function resultsOf(properties: readonly PropertyRun[]): PropertyResult[] {
  return properties.filter(({ isReported }) => isReported).map((property) => property.result());
}
