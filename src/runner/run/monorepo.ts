import { groupBy } from "../../lib/base/group.js";
import { type FileRules, fileRules } from "../project/discover.js";
import { isWithin, type Project, Projects } from "../project/root.js";
import { ConfigProblem, type LoadedConfig, loadConfig } from "./config.js";

/** The run's root, or a folder with a config of its own. */
export interface Package {
  project: Project;
  /** Missing if the config could not be loaded. */
  loaded?: LoadedConfig;
  rules: FileRules;
  /** `process.env` as its config left it. */
  env: NodeJS.ProcessEnv;
}

/** Loads the configs of a monorepo's packages as a run comes to their files. It must be asked one thing at a time. */
export class Monorepo {
  /** Every project that a file which was asked about belongs to, with a config or without. */
  readonly roots = new Set<string>();
  private readonly projects: Projects;
  private readonly top: Package;
  private readonly byRoot = new Map<string, Package>();

  constructor(
    project: Project,
    loaded: LoadedConfig,
    private readonly scratch: string,
    private readonly onProblem: (project: Project, problem: ConfigProblem) => void,
  ) {
    this.projects = new Projects(project.root);
    this.top = { project, loaded, rules: fileRules(project.root, loaded.config), env: { ...process.env } };
    this.byRoot.set(project.root, this.top);
  }

  /** The files that the configs are made from. */
  get inputs(): string[] {
    return [...this.byRoot.values()].flatMap(({ loaded }) => loaded?.inputs ?? []);
  }

  /** A config that an outer one excludes is not loaded. */
  rulesFor = async (path: string): Promise<FileRules[]> => {
    const rules = [this.top.rules];
    const isExcluded = (): boolean => rules.some(({ excludes }) => excludes(path));
    for (const project of this.configsOf(path)) if (!isExcluded()) rules.push((await this.load(project)).rules);
    if (!isExcluded()) this.roots.add(this.rootOf(path));
    return rules;
  };

  /** Divides files by their nearest config, in the order of the first of each. */
  async divide(paths: readonly string[]): Promise<Map<Package, string[]>> {
    const groups = new Map<Package, string[]>();
    for (const [project, own] of groupBy(paths, (path) => this.configsOf(path).at(-1) ?? this.top.project))
      groups.set(await this.load(project), own);
    return groups;
  }

  /** The root that a file is named from in its seeds and tokens, wherever the run began. */
  rootOf(path: string): string {
    return this.projects.around(path)[0].root;
  }

  /** The projects with a config that a file lies in, the outermost first, but for the root and those around it. */
  private configsOf(path: string): Project[] {
    const around = this.projects.around(path);
    return around.filter(({ root, configPath }) => configPath && !isWithin(root, this.top.project.root)).reverse();
  }

  private async load(project: Project): Promise<Package> {
    const known = this.byRoot.get(project.root);
    if (known) return known;
    const loaded = await loadConfig(project, this.scratch).catch((thrown) => {
      if (!(thrown instanceof ConfigProblem)) throw thrown;
      return void this.onProblem(project, thrown);
    });
    const made = { project, loaded, rules: fileRules(project.root, loaded?.config ?? {}), env: { ...process.env } };
    useEnv(this.top.env);
    this.byRoot.set(project.root, made);
    return made;
  }

  /** Does something with a package's variables in `process.env`, which is where new workers take theirs from. */
  async within(own: Package, action: () => Promise<void>): Promise<void> {
    useEnv(own.env);
    try {
      await action();
    } finally {
      useEnv(this.top.env);
    }
  }
}

function useEnv(env: NodeJS.ProcessEnv): void {
  for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
  for (const [name, value] of Object.entries(env)) if (process.env[name] !== value) process.env[name] = value;
}
