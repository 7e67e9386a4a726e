#!/usr/bin/env node
const { main } = require("../dist/cli.cjs");

main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
  // A config may have left a timer or a socket open. Leave as soon as all output has been written.
  process.stdout.write("", () => process.stderr.write("", () => process.exit()));
});
