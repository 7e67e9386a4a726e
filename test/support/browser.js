import { chromium } from "playwright-core";
import { describe } from "vitest";
import { findBrowser } from "../../src/runner/pool/browser/find.js";
import { launchOptions } from "../../src/runner/pool/browser/launch.js";
import { ROOT } from "./cli.js";

const IS_CI = !["", "0", "false"].includes(process.env.CI ?? "");

function find() {
  try {
    return findBrowser(ROOT);
  } catch (error) {
    if (IS_CI) throw new Error(`Under CI the browser tests may not be skipped. ${error.message}`);
    // Not through the console, which Vitest keeps quiet for a file that runs no test.
    process.stderr.write(`\nSKIPPING the tests that need a browser. ${error.message}\n`);
    return undefined;
  }
}

/** The path of the installed browser, if there is one. */
export const BROWSER = find();

/** `describe`, for tests that need a browser. Without one they are skipped, or under CI they fail. */
export const describeInBrowser = describe.skipIf(!BROWSER);

/** A headless browser, started as proptest starts it. The caller closes it. */
export const openBrowser = () => chromium.launch(launchOptions(BROWSER));
