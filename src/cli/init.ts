import { constants, copyFileSync } from "node:fs";
import { basename } from "node:path";
import { UsageError } from "../lib/base/usage.js";
import { findProject } from "../runner/project/root.js";

/** Copies a config and an example into the current folder. Overwrites nothing. */
export function init(): void {
  const { root, configPath } = findProject(process.cwd());
  const config = root === process.cwd() && configPath ? basename(configPath) : "proptest.config.ts";
  for (const [template, name] of [
    ["proptest.config.ts", config],
    ["example.prop.ts", "example.prop.ts"],
  ]) {
    try {
      copyFileSync(new URL(`../templates/${template}`, import.meta.url), name, constants.COPYFILE_EXCL);
      console.log(`Created ${name}`);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== "EEXIST") throw new UsageError(`Cannot write ${name}: ${code}.`);
      console.log(`Kept ${name}, which already exists`);
    }
  }
  console.log("\nRun it with: npx proptest");
}
