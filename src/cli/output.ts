import { closeSync, fstatSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { UsageError } from "../lib/base/usage.js";
import { reasonOf } from "../runner/run/ending.js";

export interface OutputFile {
  write(text: string): void;
  close(): void;
}

/** Opens the file before the run, so that a path that cannot be written is known before the work is done. */
export function openOutput(path: string): OutputFile {
  const descriptor = writing(path, () => {
    mkdirSync(dirname(path), { recursive: true });
    return openSync(path, "w");
  });
  return {
    write: (text) => writing(path, () => writeFileSync(descriptor, text)),
    close: () => writing(path, () => closeSync(descriptor)),
  };
}

/** Where the output is a file, Node's stream would not notice that a full disk took only a part of the text. */
export function writeToStdout(text: string): void {
  const stats = process.stdout.isTTY ? undefined : fstatSync(1);
  if (stats?.isFile() || stats?.isCharacterDevice()) writing("to standard output", () => writeFileSync(1, text));
  else process.stdout.write(text);
}

function writing<T>(where: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new UsageError(`Cannot write ${where}: ${reasonOf(error)}.`);
  }
}
