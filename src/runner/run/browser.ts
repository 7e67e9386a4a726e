import { DEFAULT_SIZE } from "../../lib/random/provider.js";
import { browserPlatform } from "../bundle/browser.js";
import { bundle } from "../bundle/bundle.js";
import { BrowserExecutor } from "../pool/browser/executor.js";
import { findBrowser } from "../pool/browser/find.js";
import { launch, launchOptions, loadDriver } from "../pool/browser/launch.js";
import type { BundleEntry } from "../worker/protocol.js";
import { bundleFiles } from "./bundles.js";
import { ConfigProblem } from "./config.js";
import type { Environment, EnvironmentOptions } from "./environment.js";

const DEFAULTS = { runs: 200, size: DEFAULT_SIZE / 2 };

/** Throws if the browser or its driver is not installed. */
export function browserEnvironment(paths: string[], context: EnvironmentOptions): Environment {
  const { project, scratch, loaded, maxMemory } = context;
  const { root, configPath } = project;
  const options = launchOptions(findBrowser(root, loaded.config.browserPath), maxMemory);
  const driver = loadDriver(root);
  const executor = new BrowserExecutor(() => launch(driver, options));
  const platform = browserPlatform(root);

  /** A page has to load the config itself to get at its callbacks. */
  async function bundleConfig(path: string): Promise<BundleEntry> {
    const { url, errors } = await bundle([path], root, scratch, { platform })[0];
    if (errors) throw new ConfigProblem(errors);
    return { url, path };
  }

  async function prepare(): ReturnType<Environment["prepare"]> {
    const bundles = await bundleFiles(paths, context, { platform });
    await Promise.all(bundles);
    const config = loaded.callbacks && (await bundleConfig(configPath as string));
    await executor.started();
    return { bundles, config, base: { ...DEFAULTS, ...loaded.settings } };
  }

  return { paths, isBrowser: true, executor, prepare };
}
