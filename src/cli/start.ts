import { loadScript } from "../runner/code-cache.js";
import { forkSpareHost } from "../runner/pool/fork.js";
import type * as program from "./program.js";

// A process and a thread take longer to start than the rest of the command does to load, so they go first.
const spare = forkSpareHost();
const { exports, saveCode } = loadScript<typeof program>("cli.script.js");

exports.runProgram(process.argv.slice(2), spare, saveCode).then((status) => {
  process.exitCode = status;
  // A config may have left a timer or a socket open. Leave as soon as all output has been written.
  process.stdout.write("", () => process.stderr.write("", () => process.exit()));
});
