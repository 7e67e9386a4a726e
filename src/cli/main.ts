import { forkSpareHost } from "../runner/pool/fork.js";

/** Runs the command, and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  // A process and a thread take longer to start than the rest of the command does to load, so they go first.
  const spare = forkSpareHost();
  const { loadScript } = await import("../runner/compiled.js");
  const { exports: program, save } = loadScript<typeof import("./program.js")>("program");
  // An `await` here would put this file in the stacks of errors.
  return program.runProgram(args, spare).finally(save);
}
