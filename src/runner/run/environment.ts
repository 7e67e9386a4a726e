import { availableParallelism } from "node:os";
import type { Config } from "../../lib/config.js";
import { type Bundle, bundle } from "../bundle/bundle.js";
import type { Executor } from "../pool/executor.js";
import type { HostOptions } from "../pool/fork.js";
import { NodeExecutor } from "../pool/node.js";
import { treeMatcher } from "../project/globs.js";
import { type Project, portablePath } from "../project/root.js";
import type { Target } from "../worker/protocol.js";
import type { LoadedConfig } from "./config.js";

/** Node or a browser, with the files of a run that go there. */
export interface Environment {
  paths: string[];
  executor: Executor;

  isBrowser?: boolean;
  /** Gives a bundle for each path, and what their targets have in common. */
  prepare(): Promise<{ bundles: Promise<Bundle>[] } & Pick<Target, "base" | "config">>;
}

/** What an environment is made from. */
export interface EnvironmentOptions extends Omit<HostOptions, "size"> {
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

/** A file that `isFuzzed` gets a bundle of its own, so that its dictionary holds the literals of its own modules alone. */
export function nodeEnvironment(paths: string[], options: EnvironmentOptions, isFuzzed: boolean): Environment {
  const { project, scratch, loaded, workers: size = availableParallelism(), pool, maxMemory } = options;
  const { setupFiles, settings: base, callbacks: config } = loaded;
  return {
    paths,
    executor: new NodeExecutor({ pool, size, maxMemory }, scratch),
    prepare: async () => ({
      bundles: bundle(paths, project.root, scratch, { setupFiles, isSeparate: isFuzzed }),
      base,
      config,
    }),
  };
}
