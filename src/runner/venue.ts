import type { Config } from "../lib/config.js";
import { type Bundle, bundle } from "./bundle/bundle.js";
import type { LoadedConfig } from "./config.js";
import { treeMatcher } from "./globs.js";
import type { Executor } from "./pool/executor.js";
import type { HostOptions } from "./pool/host.js";
import { NodeExecutor } from "./pool/node.js";
import { type Project, portablePath } from "./project.js";
import type { Target } from "./protocol.js";

/** Node or a browser, with the files of a run that go there. */
export interface Venue {
  paths: string[];
  executor: Executor;
  workers: number;
  isBrowser?: boolean;
  /** Gives a bundle for each path, and what their targets have in common. */
  prepare(): Promise<{ bundles: Bundle[] } & Pick<Target, "base" | "configUrl">>;
}

/** What a venue is made from. */
export interface Premises extends HostOptions {
  project: Project;
  scratch: string;
  loaded: LoadedConfig;
  workers: number;
}

/** Tells which files run in a browser. The config decides for those that it names, and `--browser` for the rest. */
export function goesToBrowser(root: string, config: Config, byDefault: boolean): (path: string) => boolean {
  const [isBrowserFile, isNodeFile] = [treeMatcher(config.browserFiles), treeMatcher(config.nodeFiles)];
  return (path) => {
    const file = portablePath(root, path);
    return !isNodeFile(file) && (byDefault || isBrowserFile(file));
  };
}

export function nodeVenue(paths: string[], { project, scratch, loaded, workers, pool, maxMemory }: Premises): Venue {
  const { setupFiles, settings: base, url: configUrl } = loaded;
  return {
    paths,
    executor: new NodeExecutor({ pool, maxMemory }, scratch),
    workers,
    prepare: async () => ({ bundles: await bundle(paths, project.root, scratch, { setupFiles }), base, configUrl }),
  };
}
