import type { BrowserContext, CDPSession } from "playwright-core";
import { BINDING, decode, encode, type FromPage } from "../../worker/page/wire.js";
import type { BundleEntry, Target, WorkerTask } from "../../worker/protocol.js";
import type { SubmittedTask, TaskListener } from "../executor.js";
import type { PageServer } from "./server.js";

/** A task in a page, with cookies and storage of its own. Its journal is kept here, where it outlives the page. */
export class Tab implements SubmittedTask {
  private readonly numbers: number[] = [];
  private invoke: ((name: "start" | "answer", data: unknown) => Promise<void>) | undefined;
  private isEnded = false;
  private onEnd = ignore;

  constructor(
    private readonly server: PageServer,
    private readonly listener: TaskListener,
  ) {}

  /** Resolves when the task has ended. */
  async run(task: WorkerTask, newContext: () => Promise<BrowserContext>): Promise<void> {
    if (this.isEnded) return;
    const ended = new Promise<void>((resolve) => (this.onEnd = resolve));
    const context = newContext();
    context
      .then((opened) => this.open(opened))
      .then(
        () => this.invoke?.("start", { ...task, target: this.publish(task.target) }),
        (error) => this.die(`A page could not be opened: ${error.message.split("\n", 1)}`),
      );
    await ended;
    context.then((opened) => opened.close()).catch(ignore);
  }

  answer(value: unknown): void {
    void this.invoke?.("answer", { value });
  }

  journal(count = this.numbers.length): number[] {
    return this.numbers.slice(0, count);
  }

  end(): void {
    this.isEnded = true;
    this.onEnd();
  }

  private async open(context: BrowserContext): Promise<void> {
    const page = await context.newPage();
    page.on("crash", () => this.die("The tab crashed. It may have run out of memory."));
    page.on("close", () => this.die("The page was closed, or the browser died."));
    const [session] = await Promise.all([context.newCDPSession(page), page.goto(this.server.url)]);
    session.on("Runtime.bindingCalled", ({ payload }) => this.receive(decode(payload)));
    await Promise.all([session.send("Runtime.addBinding", { name: BINDING }), this.pin(session)]);

    const loading = { expression: 'import("proptest/page")', awaitPromise: true };
    const { objectId } = resultOf(await session.send("Runtime.evaluate", loading));
    const call = {
      objectId,
      functionDeclaration: "function (name, text) { return this[name](text); }",
      awaitPromise: true,
    };
    this.invoke = async (name, data) => {
      const sent = session.send("Runtime.callFunctionOn", {
        ...call,
        arguments: [{ value: name }, { value: encode(data) }],
      });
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
    const served = (entry: BundleEntry): BundleEntry => ({ ...entry, url: this.server.publish(entry.url) });
    return { ...target, bundle: served(target.bundle), config: target.config && served(target.config) };
  }

  private receive(message: FromPage): void {
    if ("calls" in message) for (const call of message.calls) this.listener.onCall(call);
    else for (const [i, number] of message.journal.entries()) this.numbers[message.at + i] = number;
  }

  private die(cause: string): void {
    if (!this.isEnded) this.listener.onDeath(cause, false);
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
