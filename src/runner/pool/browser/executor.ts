import type { Browser, BrowserContext } from "playwright-core";
import type { WorkerTask } from "../../worker/protocol.js";
import type { Executor, SubmittedTask, TaskListener } from "../executor.js";
import { PageServer } from "./server.js";
import { Tab } from "./tab.js";

/** Runs one task at a time, each in a page of its own. It starts the browser again if that dies. */
export class BrowserExecutor implements Executor {
  readonly size = 1;
  /** Resolves when the last task that was submitted has ended. */
  private queue: Promise<unknown> = Promise.resolve();
  private readonly server = new PageServer();
  private readonly serving = this.server.open();
  private browser: Promise<Browser> | undefined;
  private closed = false;

  constructor(private readonly launch: () => Promise<Browser>) {}

  /** Rejects if the browser cannot be started. */
  started(): Promise<Browser> {
    this.browser ??= this.start();
    return this.browser;
  }

  submit(task: WorkerTask, listener: TaskListener): SubmittedTask {
    const tab = new Tab(this.server, listener);
    this.queue = this.queue.then(() => (this.closed ? undefined : tab.run(task, () => this.newContext())));
    return tab;
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.allSettled([this.serving, this.browser?.then((browser) => browser.close())]);
    this.server.close();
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
