import { count, inert } from "../lib/value/text.js";
import { Changes } from "../runner/modes/watch/changes.js";
import { Reach } from "../runner/modes/watch/reach.js";
import { findProject, portablePath } from "../runner/project/root.js";
import type { RunOptions } from "../runner/run/options.js";
import { runFiles } from "../runner/run/run.js";
import type { Reporter } from "./reporters/reporter.js";
import { paletteFor } from "./terminal.js";

const MAX_NAMES = 3;

/** Runs every file, and then those that each change reaches, until it is interrupted. */
export async function watch(options: RunOptions, openReporter: () => Reporter): Promise<void> {
  const { signal, cwd } = options;
  const { root } = findProject(cwd);
  const paint = paletteFor(process.stderr.isTTY);
  // Standard output is the reporter's.
  const say = (text: string): unknown => process.stderr.write(`\n${text}\n`);
  const names = (paths: readonly string[]): string => {
    const first = paths.slice(0, MAX_NAMES).map((path) => inert(portablePath(cwd, path)));
    return first.join(", ") + (paths.length > MAX_NAMES ? ` and ${paths.length - MAX_NAMES} more` : "");
  };

  const reach = new Reach(options.typecheck);
  const changes = new Changes(root, ({ message }) => say(paint.yellow(`Changes may be missed: ${inert(message)}`)));

  async function run(changed: readonly string[]): Promise<void> {
    const failedBefore = reach.failing.size;
    let reporter: Reporter | undefined;
    const own = { ...options, selector: reach, signal: AbortSignal.any([signal]) };
    const report = await runFiles(own, (event) => {
      if (reach.isIdle) return;
      if (!reporter && changed.length > 0) say(`${paint.bold("Changed:")} ${names(changed)}\n`);
      reporter ??= openReporter();
      reporter(event);
    });
    reach.conclude(report, root);
    await changes.follow(reach.inputs());
    const failing = [...reach.failing].sort();
    if (signal.aborted || (reach.isIdle && failing.length === failedBefore)) return;
    const state = failing.length > 0 ? paint.red(`${count(failing.length, "file")} failing: ${names(failing)}. `) : "";
    say(state + paint.dim("Watching for changes. Ctrl-C to stop."));
  }

  try {
    await changes.start();
    if (!signal.aborted) await run([]);
    while (!signal.aborted) {
      const relevant = reach.note(await changes.next(signal));
      if (relevant.length > 0) await run(relevant.map(({ path }) => path));
    }
  } finally {
    await changes.close();
  }
}
