import { forkSpareHost } from "../runner/pool/fork.js";
import { runProgram } from "./program.js";

/** Runs the command, and returns its exit status. */
export function main(args: readonly string[]): Promise<number> {
  // A process and a thread take longer to start than finding and bundling the files does, so they go first.
  forkSpareHost();
  return runProgram(args);
}
