import type { Browser, BrowserContext } from "playwright-core";
import { Death, type Executor, type Worker } from "../executor.js";
import { Site } from "./site.js";
import { Tab } from "./tab.js";

/** Runs each worker as a page of one headless browser, and starts the browser again if it dies. */
export class BrowserExecutor implements Executor {
  private readonly site = new Site();
  private readonly serving = this.site.open();
  private browser: Promise<Browser> | undefined;
  private closed = false;

  constructor(private readonly launch: () => Promise<Browser>) {}

  /** Rejects if the browser cannot be started. */
  started(): Promise<Browser> {
    this.browser ??= this.start();
    return this.browser;
  }

  spawn(): Worker {
    if (this.closed) throw new Death("The run has ended.");
    return new Tab(this.newContext(), this.site);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.allSettled([this.serving, this.browser?.then((browser) => browser.close())]);
    this.site.close();
  }

  private async start(): Promise<Browser> {
    const [browser] = await Promise.all([this.launch(), this.serving]);
    return browser;
  }

  private async newContext(): Promise<BrowserContext> {
    const open = (browser: Browser): Promise<BrowserContext> => browser.newContext({ acceptDownloads: false });
    const browser = await this.started();
    return open(browser).catch(async (error) => {
      await browser.close();
      if (this.closed) throw error;
      this.browser = this.start();
      return open(await this.browser);
    });
  }
}
