import { LiteralIndex } from "../bundle/literals/literal-index.js";
import type { DiffContext, DiffOptions } from "../modes/diff/context.js";
import { Diff } from "../modes/diff/diff.js";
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
  const said = new Set<string>();
  return new Diff({
    ...asked,
    ...{ root, cwd, scratch, paths, grep, overrides, emit, warn },
    ...more,
    token: typeof cases === "object" ? cases : undefined,
    size: loaded.config.size,
    setupFiles: loaded.setupFiles ?? [],
    // The exports of one file would each say the same.
    complain(file, error) {
      if (!said.has(file + error.message)) run.complain(file, error);
      said.add(file + error.message);
    },
    async bundle(entries, plugin) {
      const context = { ...environment, loaded: { ...loaded, plugins: [plugin, ...(loaded.plugins ?? [])] } };
      // Its cache must stay out of the working tree.
      return Promise.all(await bundleFiles(entries, context, { literals: new LiteralIndex(scratch) }));
    },
  });
}
