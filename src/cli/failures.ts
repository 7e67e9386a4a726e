import { rmSync } from "node:fs";
import { resolve } from "node:path";
import { count, oneLine } from "../lib/value/text.js";
import { packagesUnder } from "../runner/project/discover.js";
import { findProject } from "../runner/project/root.js";
import { SavedFailures } from "../runner/store/saved.js";
import { writeToStdout } from "./output.js";
import { Screen } from "./reporters/screen.js";
import { paletteFor } from "./terminal.js";

/** Lists the saved failures, or deletes them. A damaged file is named and left alone either way. */
export function failures({ clear, maxLine }: { clear?: boolean; maxLine: number }): void {
  const { root } = findProject(process.cwd());
  const [saved, packages] = [new SavedFailures(root, () => {}), packagesUnder(root)];
  const paint = paletteFor(process.stdout.isTTY);
  const screen = new Screen({ write: writeToStdout, maxLine });
  const all = saved.all(packages);
  for (const { file, name, inputs, path } of all) {
    if (clear) rmSync(resolve(root, path), { force: true });
    else {
      screen.print(`${paint.bold(oneLine(name))}  ${paint.dim(oneLine(file))}`);
      screen.print(`  ${paint.cyan(oneLine(inputs.join(", ")))}\n  ${paint.dim(oneLine(path))}`);
    }
  }
  for (const warning of saved.damaged(packages)) screen.print(paint.yellow(oneLine(warning)));
  screen.print(`${clear ? "Removed " : ""}${count(all.length, "saved failure")}.`);
}
