import { isAbsolute } from "node:path";
import { Worker } from "node:worker_threads";
import { type ErrorReport, plainError } from "../../../lib/value/error.js";

/** The type errors in these files and in what they import. A check that cannot be made is an error too. */
export function typecheck(files: readonly string[], root: string): Promise<ErrorReport[]> {
  // The built form of check.ts. A setup file may be the name of a package, which is not ours to check.
  const thread = new Worker(new URL("./typecheck.js", import.meta.url), {
    workerData: { files: files.filter((file) => isAbsolute(file)), root },
  });
  return new Promise((resolve) => {
    const fail = (why: string): void => resolve([plainError(`The types could not be checked: ${why}`)]);
    thread.on("message", resolve);
    thread.on("error", (error) => fail(error.message));
    thread.on("exit", () => fail("the compiler ended early."));
  });
}
