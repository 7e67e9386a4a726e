import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT, start } from "./cli.js";

const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** The folder whose node_modules has Jest, jsdom and Vitest 3. */
export const HOSTS = join(ROOT, "test/hosts");

export async function installHosts() {
  const args = ["install", "--prefer-offline", "--no-audit", "--no-fund", "--ignore-scripts"];
  const { status, text } = await start("npm", args, { cwd: HOSTS }).done;
  if (status !== 0) throw new Error(text);
}

/** Puts a copy of the package in a project, since hosts treat a link as the project's own code. It links the rest. */
export function install(app, packages, from = ROOT) {
  const link = (source, name) => {
    mkdirSync(dirname(app.path(`node_modules/${name}`)), { recursive: true });
    symlinkSync(join(source, "node_modules", name), app.path(`node_modules/${name}`));
  };
  for (const name of ["dist", "package.json"])
    cpSync(join(ROOT, name), app.path(`node_modules/proptest/${name}`), { recursive: true });
  for (const name of [...Object.keys(manifest.dependencies), "@typescript"]) link(ROOT, name);
  for (const name of packages) link(from, name);
  return app;
}

/** Runs a command line in a project, as a user who pastes it would. */
export function shell(app, line, env) {
  return start("sh", ["-c", line], { cwd: app.root, env: { NO_COLOR: "1", ...env } }).done;
}
