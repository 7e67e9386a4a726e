import { Diff, type DiffContext, type DiffOptions } from "../modes/diff/diff.js";
import { bundleFiles } from "./bundles.js";
import type { RunContext } from "./context.js";
import type { EnvironmentOptions } from "./environment.js";

/** Gives `proptest diff` the run's pool, and a bundler with the project's settings. */
export function openDiff(
  asked: DiffOptions,
  run: RunContext,
  environment: EnvironmentOptions,
  more: Pick<DiffContext, "pool" | "workers" | "seed">,
): Diff {
  const { root, options, emit, warn } = run;
  const { cwd, paths, grep, overrides, cases } = options;
  const { scratch, loaded } = environment;
  return new Diff(asked, {
    ...{ root, cwd, scratch, paths, grep, overrides, emit, warn },
    ...more,
    token: typeof cases === "object" ? cases : undefined,
    size: loaded.config.size,
    setupFiles: loaded.setupFiles ?? [],
    complain: (file, error) => run.complain(file, error),
    async bundle(entries, plugin) {
      const context = { ...environment, loaded: { ...loaded, plugins: [plugin, ...(loaded.plugins ?? [])] } };
      return Promise.all(await bundleFiles(entries, context, {}));
    },
  });
}
