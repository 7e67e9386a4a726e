#!/usr/bin/env node
// A process and a thread take longer to start than the rest of the command does to load, so they go first.
const spare = require("../dist/fork.cjs").forkSpareHost();
const { runProgram } = require("../dist/cli.cjs");

runProgram(process.argv.slice(2), spare).then((status) => {
  process.exitCode = status;
  // A config may have left a timer or a socket open. Leave as soon as all output has been written.
  process.stdout.write("", () => process.stderr.write("", () => process.exit()));
});
