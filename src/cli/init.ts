import { constants, copyFileSync, existsSync, readFileSync } from "node:fs";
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
  const tsconfig = buildingTsconfig();
  if (tsconfig)
    console.log(`\nAdd "${config}" and "**/*.prop.ts" to "exclude" in ${tsconfig}, or tsc will build them.`);
  console.log("\nRun it with: npx proptest");
}

/** The tsconfig that builds every file here, as that of NestJS does. A new file at the top would move all its output. */
function buildingTsconfig(): string | undefined {
  const names = ["tsconfig.build.json", "tsconfig.json"].filter((name) => existsSync(name));
  const text = names.map((name) => readFileSync(name, "utf8")).join("\n");
  const sets = (keys: string): boolean => new RegExp(`^[^/\n]*"(${keys})"\\s*:`, "m").test(text);
  return sets("outDir") && !sets("include|files") && !text.includes(".prop.") ? names[0] : undefined;
}
