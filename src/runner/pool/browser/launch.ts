import { createRequire } from "node:module";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Browser, BrowserType, LaunchOptions } from "playwright-core";
import { UsageError } from "../../../lib/base/usage.js";

/** Keep the browser itself off the network. Pages may still use it. */
const QUIET = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--disable-gpu",
  "--no-first-run",
];
const MAX_LOG_LINES = 5;

/** Playwright's driver for Chromium: the project's copy, or else one beside proptest. */
export function loadDriver(root: string): BrowserType {
  for (const from of [join(root, "package.json"), import.meta.url]) {
    const require = createRequire(from);
    try {
      require.resolve("playwright-core");
    } catch {
      continue;
    }
    return require("playwright-core").chromium;
  }
  throw new UsageError(
    "Running in a browser needs playwright-core. Install it: npm install --save-dev playwright-core",
  );
}

export function launchOptions(executablePath: string, maxMemory?: number): LaunchOptions {
  return {
    executablePath,
    args: [...QUIET, ...(maxMemory ? [`--js-flags=--max-old-space-size=${maxMemory}`] : [])],
    // Chromium will not start as root with its sandbox on.
    chromiumSandbox: process.getuid?.() !== 0,
    // The runner has a report to print first. Playwright still kills the browser when the process exits.
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  };
}

export async function launch(driver: BrowserType, options: LaunchOptions): Promise<Browser> {
  try {
    return await driver.launch(options);
  } catch (thrown) {
    // Playwright's message holds the whole command line, twice. What the browser wrote says more.
    const message = stripVTControlCharacters((thrown as Error).message);
    const written = new Set(Array.from(message.matchAll(/\]\[err\] (.+)/g), ([, line]) => line));
    const reasons = written.size > 0 ? [...written].slice(0, MAX_LOG_LINES) : message.split("\n", 1);
    throw new UsageError([`${options.executablePath} did not start as a browser.`, ...reasons].join("\n  "));
  }
}
