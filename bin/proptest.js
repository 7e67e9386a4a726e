#!/usr/bin/env node
import { main } from "../dist/cli.js";

process.exitCode = await main(process.argv.slice(2));
// A config may have left a timer or a socket open. Leave as soon as all output has been written.
process.stdout.write("", () => process.stderr.write("", () => process.exit()));
