import { DEFAULT_SIZE } from "../../lib/choice/random.js";
import { Bundler, bundle } from "../bundle/bundle.js";
import { ConfigProblem } from "../config.js";
import type { Premises, Venue } from "../venue.js";
import { BrowserExecutor } from "./executor.js";
import { findBrowser } from "./find.js";
import { launch, launchOptions, loadDriver } from "./launch.js";
import { browserPlatform } from "./platform.js";

const DEFAULTS = { runs: 200, size: DEFAULT_SIZE / 2 };

/** Throws if the browser or its driver is not installed. */
export function browserVenue(paths: string[], { project, scratch, loaded, maxMemory }: Premises): Venue {
  const { root, configPath } = project;
  const options = launchOptions(findBrowser(root, loaded.config.browserPath), maxMemory);
  const driver = loadDriver(root);
  const executor = new BrowserExecutor(() => launch(driver, options));
  const platform = browserPlatform(root);

  /** A page has to load the config itself to get at its callbacks. */
  async function bundleConfig(path: string): Promise<string> {
    const [{ url, errors }] = await new Bundler(root, scratch, { platform }).build([{ path, name: "browser-config" }]);
    if (errors) throw new ConfigProblem(errors);
    return url;
  }

  async function prepare(): ReturnType<Venue["prepare"]> {
    const bundles = bundle(paths, root, scratch, { setupFiles: loaded.setupFiles, platform });
    await Promise.all(bundles);
    const configUrl = loaded.url && (await bundleConfig(configPath as string));
    await executor.started();
    return { bundles, configUrl, base: { ...DEFAULTS, ...loaded.settings } };
  }

  return { paths, isBrowser: true, executor, workers: 1, eager: 1, prepare };
}
