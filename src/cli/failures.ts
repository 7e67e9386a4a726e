import { count, oneLine } from "../lib/value/text.js";
import { findProject } from "../runner/project/root.js";
import { FailureStore } from "../runner/store/failures.js";
import { Screen } from "./reporters/screen.js";
import { paletteFor } from "./terminal.js";

/** Lists the saved failures, or deletes them. A damaged file is named and left alone either way. */
export function failures({ clear, maxLine }: { clear?: boolean; maxLine: number }): void {
  const store = new FailureStore(findProject(process.cwd()).root);
  const paint = paletteFor(process.stdout.isTTY);
  const screen = new Screen({ write: (text) => process.stdout.write(text), maxLine });
  for (const { file, name, inputs, path } of store.saved) {
    if (clear) store.remove(path);
    else {
      screen.print(`${paint.bold(oneLine(name))}  ${paint.dim(oneLine(file))}`);
      screen.print(`  ${paint.cyan(oneLine(inputs.join(", ")))}\n  ${paint.dim(oneLine(path))}`);
    }
  }
  for (const { path, reason } of store.damaged) {
    screen.print(paint.yellow(oneLine(`${path} is damaged, and was left alone. ${reason}`)));
  }
  screen.print(`${clear ? "Removed " : ""}${count(store.saved.length, "saved failure")}.`);
}
