import { availableParallelism } from "node:os";
import type { Config } from "../../lib/config.js";
import type { Bundle } from "../bundle/bundle.js";
import { FuzzedPackages, followUmd } from "../bundle/probes/fuzzed-packages.js";
import type { PackageBundles } from "../modes/fuzz/file.js";
import type { Executor } from "../pool/executor.js";
import type { HostOptions } from "../pool/fork.js";
import { NodeExecutor } from "../pool/node.js";
import { treeMatcher } from "../project/globs.js";
import { portablePath } from "../project/root.js";
import type { Target } from "../worker/protocol.js";
import { type BundleContext, bundleFiles } from "./bundles.js";

/** Node or a browser, with the files of a run that go there. */
export interface Environment {
  paths: string[];
  executor: Executor;
  isBrowser?: boolean;
  /** Gives a bundle for each path, and what their targets have in common. */
  prepare(): Promise<{ bundles: Promise<Bundle>[]; withPackages?: PackageBundles } & Pick<Target, "base" | "config">>;
}

/** What an environment is made from. */
export interface EnvironmentOptions extends BundleContext, Omit<HostOptions, "size"> {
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
  const { scratch, loaded, workers, pool, maxMemory, debugging } = options;
  // Only one worker can have the port, and others would run on past a breakpoint.
  const size = debugging ? 1 : (workers ?? availableParallelism());
  const { settings: base, callbacks: config } = loaded;
  return {
    paths,
    executor: new NodeExecutor({ pool, size, maxMemory }, scratch, debugging !== undefined),
    async prepare() {
      const [bundles, withPackages] = await Promise.all([
        bundleFiles(paths, options, { isSeparate: isFuzzed }),
        isFuzzed ? bundleWithPackages(paths, options) : undefined,
      ]);
      return { bundles, withPackages, base, config };
    },
  };
}

async function bundleWithPackages(paths: string[], context: BundleContext): Promise<PackageBundles> {
  const packages = new FuzzedPackages(context.project.root, context.loaded.config.fuzzPackages);
  const bundles = await bundleFiles(paths, context, {
    isSeparate: true,
    isBundled: packages.has,
    transforms: [followUmd],
  });
  return { packages, bundles: await Promise.all(bundles) };
}
