import { dropSpareHost, forkSpareHost } from "../runner/pool/fork.js";

/** Runs the command, and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  // A process and a thread take longer to start than the rest of the command does to load, so they go first.
  forkSpareHost();
  try {
    const { runProgram } = await import("./program.js");
    return await runProgram(args);
  } finally {
    dropSpareHost();
  }
}
