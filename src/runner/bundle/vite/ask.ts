import { fork } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { ViteSettings } from "../settings.js";

const CONFIG_EXTENSIONS = ["js", "mjs", "ts", "cjs", "mts", "cts"];

export type ViteAnswer = { settings: ViteSettings; error?: never } | { settings?: never; error: string };

/** Whether a folder has a Vite config, or is an application that does without one. */
export function isViteProject(root: string): boolean {
  if (CONFIG_EXTENSIONS.some((extension) => existsSync(join(root, `vite.config.${extension}`)))) return true;
  const manifest = join(root, "package.json");
  return [join(root, "index.html"), manifest].every(existsSync) && /"vite"\s*:/.test(readFileSync(manifest, "utf8"));
}

export function askVite(root: string): Promise<ViteAnswer> {
  // The built form of read-config.ts.
  const child = fork(fileURLToPath(new URL("./vite-config.js", import.meta.url)), {
    cwd: root,
    execArgv: [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  return new Promise((resolve) => {
    child.once("message", resolve);
    child.once("error", ({ message }) => resolve({ error: message }));
    child.once("close", () => resolve({ error: "Its process ended early." }));
  });
}
