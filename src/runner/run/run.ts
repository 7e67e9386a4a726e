import { rmSync } from "node:fs";
import { UsageError } from "../../lib/base/usage.js";
import { freshSeed } from "../../lib/choice/random.js";
import { DEFAULTS } from "../../lib/engine/settings.js";
import { type ErrorReport, headline, plainError } from "../../lib/value/error.js";
import { SourceMaps } from "../bundle/source-maps.js";
import { hasFailed, type PropertyResult, type RunError, type RunEvent, type RunReport } from "../events.js";
import type { Campaign } from "../modes/fuzz/campaign.js";
import { describeShard } from "../modes/shard/manifest.js";
import { typecheck } from "../modes/typecheck/typecheck.js";
import type { Response } from "../pool/lane.js";
import { Pool } from "../pool/pool.js";
import { discover } from "../project/discover.js";
import { findProject, makeScratch, type Project, portablePath } from "../project/root.js";
import { FailureStore } from "../store/failures.js";
import type { Target } from "../worker/protocol.js";
import { ConfigProblem, loadConfig } from "./config.js";
import { type Environment, type EnvironmentOptions, goesToBrowser, nodeEnvironment } from "./environment.js";
import { hear, loadFile } from "./file.js";
import type { RunOptions } from "./options.js";
import type { PropertyRun, RunContext } from "./property.js";
import { nothingMatched, withCases } from "./select.js";

/** Discovers, bundles and runs. Every run ends with an "end" event, even one that could not begin. */
export function runFiles(options: RunOptions, onEvent: (event: RunEvent) => void): Promise<RunReport> {
  return new Run(options, onEvent).toEnd();
}

class Run implements RunContext {
  readonly root: string;
  readonly sources: SourceMaps;
  readonly store: FailureStore;
  private readonly project: Project;
  private readonly scratch: string;
  private readonly errors: RunError[] = [];
  private readonly warnings = new Set<string>();
  private readonly properties = new Map<string, PropertyRun[]>();
  private readonly pools = new Map<Environment, Pool>();
  /** That of the environment that is running, under `--fuzz`. */
  private campaign: Campaign | undefined;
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
    this.store = new FailureStore(this.root);
    this.seed = options.overrides.seed ?? freshSeed();
  }

  async toEnd(): Promise<RunReport> {
    const started = performance.now();
    const { signal } = this.options;
    try {
      const interruption = new Promise((resolve) => signal.addEventListener("abort", resolve, { once: true }));
      await Promise.race([this.execute().catch((thrown) => this.couldNotStart(thrown)), interruption]);
      this.campaign?.close();
      const all = [...this.properties.values()].flat();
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
          [...this.properties.keys()],
          all.map(({ listed }) => listed),
        ),
        durationMs: Math.round(performance.now() - started),
      };
      this.emit({ type: "end", report });
      return report;
    } finally {
      this.ended = true;
      this.stop();
      await Promise.all(Array.from(this.pools.keys(), ({ executor }) => executor.close()));
      rmSync(this.scratch, { recursive: true, force: true });
    }
  }

  emit = (event: RunEvent): void => {
    if (!this.ended) this.onEvent(event);
  };

  warn = (message: string): void => {
    this.warnings.add(message);
  };

  complain(file: string, raw: ErrorReport, name?: string): void {
    const error = this.sources.error(raw.name === "UsageError" ? { ...raw, name: "" } : raw);
    this.errors.push({ file, name, message: headline(error), error });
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

    await this.openVenues(paths, { project: this.project, scratch, loaded, workers, pool, maxMemory }, timeout);
    if (this.ended) return;
    const files = paths.map((path) => portablePath(root, path));
    for (const file of files) this.properties.set(file, []);
    const most = Math.max(...Array.from(this.pools.keys(), (environment) => environment.workers));
    this.emit({ type: "start", seed: this.seed, files, workers: most });

    const typeErrors = options.typecheck ? typecheck([...paths, ...(loaded.setupFiles ?? [])], root) : [];
    const positions = new Map(paths.map((path, i) => [path, i]));
    // One after the other, so that no more than `workers` run at once.
    for (const [environment, pool] of this.pools)
      if (!this.ended) await this.runVenue(environment, pool, timeout, positions);
    for (const error of await typeErrors) this.complain(portablePath(root, error.frames[0]?.file ?? root), error);
    const isEmpty = this.errors.length === 0 && [...this.properties.values()].flat().length === 0;
    if (isEmpty && paths.length === found.length) throw nothingMatched(options);
  }

  /** Divides the files between Node and a browser, and starts the workers of each. */
  private async openVenues(paths: string[], options: EnvironmentOptions, timeout: number): Promise<void> {
    const inBrowser = new Set(paths.filter(goesToBrowser(this.root, options.loaded.config, this.options.browser)));
    const inNode = paths.filter((path) => !inBrowser.has(path));
    const browser = inBrowser.size > 0 && (await import("./browser.js"));
    if (this.ended) return;
    const environments = browser ? [browser.browserEnvironment([...inBrowser], options)] : [];
    if (inNode.length > 0) environments.unshift(nodeEnvironment(inNode, options));
    const onLeave = ({ file }: Target, response: Response<unknown>): unknown =>
      hear(this, file, response, "in afterAll");
    for (const environment of environments) {
      const pool = new Pool(environment.executor, {
        size: environment.workers,
        eager: environment.eager,
        timeout,
        onLeave,
      });
      this.pools.set(environment, pool);
      pool.warmUp(environment.paths.length);
    }
  }

  private async runVenue(
    environment: Environment,
    pool: Pool,
    timeout: number,
    positions: Map<string, number>,
  ): Promise<void> {
    const { overrides, selector, fuzz } = this.options;
    const { bundles, ...common } = await environment.prepare();
    // A campaign shares out its time as soon as no work waits, so it must not begin with some of the files.
    if (fuzz !== undefined) await Promise.all(bundles);
    await this.openCampaign(environment, pool);
    const shared = { ...common, seed: this.seed, overrides };
    const runs = bundles.map(async (building) => {
      const bundle = await building;
      selector?.learn(bundle);
      const { path, url, errors } = bundle;
      const file = portablePath(this.root, path);
      for (const error of errors ?? []) this.complain(file, error);
      const properties = url
        ? await loadFile(this, pool, { ...shared, file, url }, timeout, positions.get(path) as number)
        : [];
      this.properties.set(file, properties);
      await Promise.all(properties.map((property) => this.runProperty(property, pool)));
      this.emit({ type: "file", file, results: resultsOf(properties) });
    });
    await Promise.all(runs);
    await pool.drain();
    const crash = pool.unexplainedCrash;
    if (crash) this.complain("", plainError(`${crash} That did not recur, so its property and input cannot be known.`));
  }

  private async runProperty(property: PropertyRun, pool: Pool): Promise<void> {
    const { file, name, settings } = property.listed;
    this.emit({ type: "declared", file, name, settings });
    await property.run(pool, this.campaign);
    if (!property.isReported) return;
    const result = property.result();
    if (this.options.bail && hasFailed(result)) this.stop();
    this.emit({ type: "property", result });
  }

  private async openCampaign({ workers, isBrowser }: Environment, pool: Pool): Promise<void> {
    const { root, warn, options } = this;
    if (options.fuzz === undefined) return;
    this.campaign?.close();
    this.campaign = undefined;
    if (isBrowser) return warn("Files that run in a browser cannot be fuzzed. They had an ordinary run.");
    const { Campaign } = await import("../modes/fuzz/campaign.js");
    this.campaign = new Campaign(pool, { root, durationMs: options.fuzz, workers, warn });
  }

  private stop(): void {
    for (const pool of this.pools.values()) pool.stop();
  }
}

function resultsOf(properties: readonly PropertyRun[]): PropertyResult[] {
  return properties.filter(({ isReported }) => isReported).map((property) => property.result());
}

function defined<T extends object>(object: T): Partial<T> {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as Partial<T>;
}
