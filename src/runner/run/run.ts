import { rmSync } from "node:fs";
import { UsageError } from "../../lib/base/usage.js";
import { freshSeed } from "../../lib/choice/random.js";
import { DEFAULTS } from "../../lib/engine/settings.js";
import { type ErrorReport, headline, plainError } from "../../lib/value/error.js";
import { SourceMaps } from "../bundle/source-maps.js";
import { hasFailed, type PropertyResult, type RunError, type RunEvent, type RunReport } from "../events.js";
import { Campaign } from "../modes/fuzz/campaign.js";
import { describeShard } from "../modes/shard/manifest.js";
import { typecheck } from "../modes/typecheck/typecheck.js";
import { Pool, type Response } from "../pool/pool.js";
import { discover } from "../project/discover.js";
import { findProject, makeScratch, type Project, portablePath } from "../project/root.js";
import { SavedFailures } from "../store/saved.js";
import type { Target } from "../worker/protocol.js";
import { browserEnvironment } from "./browser.js";
import { ConfigProblem, loadConfig } from "./config.js";
import type { RunContext } from "./context.js";
import { type Environment, type EnvironmentOptions, goesToBrowser, nodeEnvironment } from "./environment.js";
import { FileRun, reportResponse } from "./file.js";
import type { RunOptions } from "./options.js";
import type { PropertyRun } from "./property.js";
import { checkReplayed, nothingMatched, withCases } from "./select.js";

/** Discovers, bundles and runs. Every run ends with an "end" event, even one that could not begin. */
export function runFiles(options: RunOptions, onEvent: (event: RunEvent) => void): Promise<RunReport> {
  return new Run(options, onEvent).toEnd();
}

class Run implements RunContext {
  readonly root: string;
  readonly sources: SourceMaps;
  readonly saved: SavedFailures;
  private readonly project: Project;
  private readonly scratch: string;
  private readonly errors: RunError[] = [];
  private readonly warnings = new Set<string>();
  /** In order. A file that does not compile has no run. */
  private readonly files = new Map<string, FileRun | undefined>();
  private readonly pools = new Map<Environment, Pool>();
  campaign: Campaign | undefined;
  private seed: number;
  private ended = false;

  constructor(
    readonly options: RunOptions,
    private readonly onEvent: (event: RunEvent) => void,
  ) {
    this.project = findProject(options.cwd);
    this.root = this.project.root;
    this.scratch = makeScratch(this.root);
    this.sources = new SourceMaps(this.root, this.scratch);
    this.saved = new SavedFailures(this.root, this.warn);
    this.seed = options.overrides.seed ?? freshSeed();
  }

  async toEnd(): Promise<RunReport> {
    const started = performance.now();
    const { signal } = this.options;
    try {
      const interruption = new Promise((resolve) => signal.addEventListener("abort", resolve, { once: true }));
      await Promise.race([this.execute().catch((thrown) => this.couldNotStart(thrown)), interruption]);
      this.campaign?.close();
      const all = this.properties;
      const report: RunReport = {
        version: 1,
        seed: this.seed,
        properties: resultsOf(all),
        errors: this.errors.toSorted((a, b) => +(a.file > b.file) - +(a.file < b.file)),
        warnings: [...this.warnings],
        interrupted: signal.aborted,
        shard: describeShard(
          this.root,
          this.options,
          [...this.files.keys()],
          all.map(({ listed }) => listed),
        ),
        durationMs: Math.round(performance.now() - started),
      };
      this.emit({ type: "end", report });
      return report;
    } finally {
      this.ended = true;
      await Promise.all(Array.from(this.pools.values(), (pool) => pool.close()));
      rmSync(this.scratch, { recursive: true, force: true });
    }
  }

  emit = (event: RunEvent): void => {
    if (this.ended) return;
    if (this.options.bail && event.type === "property" && hasFailed(event.result))
      for (const pool of this.pools.values()) pool.stop();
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
    return [...this.files.values()].flatMap((file) => file?.properties ?? []);
  }

  private couldNotStart(thrown: unknown): void {
    if (thrown instanceof UsageError) this.complain("", plainError(thrown.message));
    else if (thrown instanceof ConfigProblem) {
      for (const error of thrown.errors) this.complain(portablePath(this.root, this.project.configPath ?? ""), error);
    } else if (!this.ended) throw thrown;
  }

  private async execute(): Promise<void> {
    const { options, root, scratch } = this;
    const loaded = await loadConfig(this.project, scratch);
    const { config, inputs } = loaded;
    this.seed = options.overrides.seed ?? config.seed ?? this.seed;
    if (options.shard && (options.overrides.seed ?? config.seed) === undefined) {
      throw new UsageError("--shard needs a seed that all the shards share. Add --seed <n>.");
    }
    const found = withCases(discover(root, options.cwd, options.paths, config), this);
    const paths = options.selector?.select(found, inputs) ?? found;
    const { workers, pool = "threads", maxMemory } = { ...config, ...defined(options) };
    const timeout = options.overrides.timeout ?? config.timeout ?? DEFAULTS.timeout;
    if (this.ended || paths.length === 0) return;

    this.openEnvironments(paths, { project: this.project, scratch, loaded, workers, pool, maxMemory });
    const files = paths.map((path) => portablePath(root, path));
    for (const file of files) this.files.set(file, undefined);
    const most = Math.max(...Array.from(this.pools.keys(), (environment) => environment.executor.size));
    this.emit({ type: "start", seed: this.seed, files, workers: most });

    const typeErrors = options.typecheck ? typecheck([...paths, ...(loaded.setupFiles ?? [])], root) : [];
    const positions = new Map(paths.map((path, i) => [path, i]));
    // One after the other, so that no more than `workers` run at once.
    for (const [environment, pool] of this.pools)
      if (!this.ended) await this.runEnvironment(environment, pool, timeout, positions);
    for (const error of await typeErrors) this.complain(portablePath(root, error.frames[0]?.file ?? root), error);
    const isEmpty = this.errors.length === 0 && this.properties.length === 0;
    if (isEmpty && paths.length === found.length) throw nothingMatched(options, this.saved);
    if (this.errors.length === 0 && paths.length === found.length) checkReplayed(options, this.properties);
  }

  /** Divides the files between Node and a browser, and starts the workers of each. */
  private openEnvironments(paths: string[], options: EnvironmentOptions): void {
    const inBrowser = new Set(paths.filter(goesToBrowser(this.root, options.loaded.config, this.options.browser)));
    const inNode = paths.filter((path) => !inBrowser.has(path));
    const environments = inBrowser.size > 0 ? [browserEnvironment([...inBrowser], options)] : [];
    if (inNode.length > 0) environments.unshift(nodeEnvironment(inNode, options, this.options.fuzz !== undefined));
    const onLeave = ({ file }: Target, response: Response): unknown =>
      reportResponse(this, file, response, "in afterAll");
    for (const environment of environments) this.pools.set(environment, new Pool(environment.executor, onLeave));
  }

  private async runEnvironment(
    environment: Environment,
    pool: Pool,
    timeout: number,
    positions: Map<string, number>,
  ): Promise<void> {
    const { overrides, selector, fuzz, detailed } = this.options;
    const { bundles, ...common } = await environment.prepare();
    // A campaign shares out its time as soon as a worker is free, so it must not begin with some of the files.
    if (fuzz !== undefined) await Promise.all(bundles);
    this.openCampaign(environment, pool);
    const shared = { ...common, seed: this.seed, overrides, timeout, detailed };
    const runs = bundles.map(async (building) => {
      const bundle = await building;
      selector?.learn(bundle);
      const { path, url, errors } = bundle;
      const file = portablePath(this.root, path);
      for (const error of errors ?? []) this.complain(file, error);
      const run =
        url === undefined
          ? undefined
          : new FileRun(this, pool, { ...shared, file, bundle: { url, path } }, positions.get(path) as number);
      this.files.set(file, run);
      await run?.run();
      this.emit({ type: "file", file, results: resultsOf(run?.properties ?? []) });
    });
    await Promise.all(runs);
    await pool.drain();
    const crash = pool.unexplainedCrash;
    if (crash) this.complain("", plainError(`${crash} That did not recur, so its property and input cannot be known.`));
  }

  private openCampaign({ executor, isBrowser }: Environment, pool: Pool): void {
    const { root, warn, options } = this;
    if (options.fuzz === undefined) return;
    this.campaign?.close();
    this.campaign = isBrowser
      ? undefined
      : new Campaign(pool, { root, durationMs: options.fuzz, workers: executor.size, warn });
    if (isBrowser) warn("Files that run in a browser cannot be fuzzed. They had an ordinary run.");
  }
}

function resultsOf(properties: readonly PropertyRun[]): PropertyResult[] {
  return properties.filter(({ isReported }) => isReported).map((property) => property.result());
}

function defined<T extends object>(object: T): Partial<T> {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as Partial<T>;
}
