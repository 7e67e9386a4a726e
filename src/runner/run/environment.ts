import { availableParallelism } from "node:os";
import type { Config } from "../../lib/config.js";
import { type Bundle, bundle } from "../bundle/bundle.js";
import type { Executor } from "../pool/executor.js";
import type { HostOptions } from "../pool/host.js";
import { NodeExecutor } from "../pool/node.js";
import { treeMatcher } from "../project/globs.js";
import { type Project, portablePath } from "../project/root.js";
import type { Target } from "../worker/protocol.js";
import type { LoadedConfig } from "./config.js";

/** For each worker: enough to keep it busy while the rest are bundled. */
const FIRST_FILES = 8;

/** Node or a browser, with the files of a run that go there. */
export interface Environment {
  paths: string[];
  executor: Executor;
  workers: number;
  /** How many of them start at once. The others wait until the run proves long. */
  eager: number;
  isBrowser?: boolean;
  /** Gives a bundle for each path, and what their targets have in common. */
  prepare(): Promise<{ bundles: Promise<Bundle>[] } & Pick<Target, "base" | "configUrl">>;
}

/** What a environment is made from. */
export interface EnvironmentOptions extends HostOptions {
  project: Project;
  scratch: string;
  loaded: LoadedConfig;
  /** Missing if nobody chose. */
  workers?: number;
}

/** Tells which files run in a browser. The config decides for those that it names, and `--browser` for the rest. */
export function goesToBrowser(root: string, config: Config, byDefault: boolean): (path: string) => boolean {
  const [isBrowserFile, isNodeFile] = [treeMatcher(config.browserFiles), treeMatcher(config.nodeFiles)];
  return (path) => {
    const file = portablePath(root, path);
    return !isNodeFile(file) && (byDefault || isBrowserFile(file));
  };
}

export function nodeEnvironment(
  paths: string[],
  { project, scratch, loaded, workers, pool, maxMemory }: EnvironmentOptions,
): Environment {
  const { setupFiles, settings: base, url: configUrl } = loaded;
  const cores = availableParallelism();
  const eager = workers ?? Math.max(cores - 1, 1);
  const options = { setupFiles, firstBatch: FIRST_FILES * eager, allowsScripts: true };
  return {
    paths,
    executor: new NodeExecutor({ pool, maxMemory }, scratch),
    workers: workers ?? cores,
    eager,
    prepare: async () => ({ bundles: bundle(paths, project.root, scratch, options), base, configUrl }),
  };
}
