import type { BrowserContext, CDPSession } from "playwright-core";
import { BINDING, decode, encode, type FromPage } from "../../worker/page/wire.js";
import type { Reply, Request, Target } from "../../worker/protocol.js";
import { Death, Mailbox, type Worker } from "../executor.js";
import type { Site } from "./site.js";

/** A worker that is a page, with cookies and storage of its own. Its journal is kept here, where it outlives the page. */
export class Tab implements Worker {
  private readonly numbers: number[] = [];
  private readonly ready: Promise<(requests: readonly Request[]) => Promise<void>>;
  private readonly mailbox = new Mailbox();

  constructor(
    private readonly context: Promise<BrowserContext>,
    private readonly site: Site,
  ) {
    this.ready = this.open();
    this.ready.catch((error) => this.die(`A page could not be opened: ${error.message.split("\n", 1)}`));
  }

  request(requests: readonly Request[]): Promise<Reply[]> {
    const { death } = this.mailbox;
    // It died while it had nothing to do, so these requests are not to blame.
    if (death) return Promise.reject(new Death(death.cause, this.numbers.length > 0));
    const served = requests.map((each) =>
      each.kind === "leave" ? each : { ...each, target: this.publish(each.target) },
    );
    return new Promise((resolve, reject) => {
      this.mailbox.wait().then(resolve, reject);
      this.ready.then((serve) => serve(served).catch(reject), ignore);
    });
  }

  journal(count = this.numbers.length): number[] {
    return this.numbers.slice(0, count);
  }

  kill(): void {
    this.die("The page was closed.");
    this.context.then((context) => context.close()).catch(ignore);
  }

  private async open(): Promise<(requests: readonly Request[]) => Promise<void>> {
    const context = await this.context;
    const page = await context.newPage();
    page.on("crash", () => this.die("The tab crashed. It may have run out of memory."));
    page.on("close", () => this.die("The page was closed, or the browser died."));
    const [session] = await Promise.all([context.newCDPSession(page), page.goto(this.site.url)]);
    session.on("Runtime.bindingCalled", ({ payload }) => this.hear(decode(payload)));
    await Promise.all([session.send("Runtime.addBinding", { name: BINDING }), this.pin(session)]);

    const loading = { expression: 'import("proptest/page")', awaitPromise: true };
    const { objectId } = resultOf(await session.send("Runtime.evaluate", loading));
    const call = { objectId, functionDeclaration: "function (text) { return this.serve(text); }", awaitPromise: true };
    return async (requests) => {
      const sent = session.send("Runtime.callFunctionOn", { ...call, arguments: [{ value: encode(requests) }] });
      // A call is cut short only if the page is gone, and an event has then told why, or is about to.
      const answer = await sent.catch(() => void setTimeout(() => this.die("The page was lost."), 1000).unref());
      if (answer?.exceptionDetails) this.die(`The page broke: ${describe(answer.exceptionDetails)}`);
    };
  }

  /** Keeps the page where it is. Its frames may go where they like. */
  private async pin(session: CDPSession): Promise<void> {
    const { frame } = (await session.send("Page.getFrameTree")).frameTree;
    session.on("Fetch.requestPaused", ({ requestId, frameId }) => {
      if (frameId !== frame.id) session.send("Fetch.continueRequest", { requestId }).catch(ignore);
      else session.send("Fetch.failRequest", { requestId, errorReason: "Aborted" }).catch(ignore);
    });
    // Some addresses, such as about:blank, need no request.
    session.on("Page.frameNavigated", (event) => {
      if (event.frame.id === frame.id) this.die("The code under test left the page.");
    });
    await session.send("Page.enable");
    await session.send("Fetch.enable", { patterns: [{ resourceType: "Document" }] });
  }

  private publish(target: Target): Target {
    const { url, configUrl } = target;
    return { ...target, url: this.site.publish(url), configUrl: configUrl && this.site.publish(configUrl) };
  }

  private hear(message: FromPage): void {
    if ("replies" in message) this.mailbox.deliver(message.replies);
    else for (const [i, number] of message.journal.entries()) this.numbers[message.at + i] = number;
  }

  private die(cause: string): void {
    this.mailbox.close(new Death(cause));
  }
}

interface Thrown {
  text: string;
  exception?: { description?: string };
}

function describe({ text, exception }: Thrown): string {
  return (exception?.description ?? text).split("\n", 1)[0];
}

function resultOf<T>({ result, exceptionDetails }: { result: T; exceptionDetails?: Thrown }): T {
  if (exceptionDetails) throw new Error(describe(exceptionDetails));
  return result;
}

/** For what can fail only because the page has gone, which is reported in its own way. */
function ignore(): void {}
