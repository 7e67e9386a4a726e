import { installedLines, parseStack } from "../../../lib/stack.js";
import { UsageError } from "../../../lib/usage.js";
import type { Request } from "../../protocol.js";
import { Agent } from "../../worker/agent.js";
import { BINDING, decode, encode, type FromPage } from "../wire.js";
import { captureConsole } from "./console.js";
import { settle, trackTimers } from "./settle.js";

// The entry point of a worker in a browser page. It shares the library's modules with the property file.

const deliver: (text: string) => void = Reflect.get(window, BINDING);
Reflect.deleteProperty(window, BINDING);
const send = (message: FromPage): void => deliver(encode(message));

const agent = new Agent({ journal: (numbers, at) => send({ journal: [...numbers], at }), settle });
// Enough to reach from an error to the body, which tells one failure from another.
Error.stackTraceLimit = 50;
captureConsole((text) => agent.write(text));
trackTimers();

/** Passes on what the browser reports, but not an event that the code under test made up. */
function strayOn<K extends keyof WindowEventMap>(type: K, errorOf: (event: WindowEventMap[K]) => unknown): void {
  window.addEventListener(type, (event) => void (event.isTrusted && agent.stray(errorOf(event))));
}
strayOn("error", ({ error, message }) => error ?? new Error(message));
strayOn("unhandledrejection", ({ reason }) => reason);
// The runner cancels the navigation, so the page lives on.
strayOn("beforeunload", () => new Error("The code under test tried to leave the page."));

/** Called by the runner. The reply goes the way of the journal, so that it cannot overtake it. */
export async function serve(text: string): Promise<void> {
  const request = decode<Request>(text);
  const reply = await agent.handle(request);
  send({ reply: { ...reply, isSpent: request.kind === "leave" } });
}

/** The first thing that a bundle calls, with its lines that are installed packages, and the CSS that it imports. */
export function enter(installed: [from: number, to: number][], css?: string): void {
  const [, caller] = parseStack(new Error().stack ?? "");
  installedLines.set(caller.file, installed);
  if (css) document.head.append(Object.assign(document.createElement("style"), { textContent: css }));
}

/** Stands in for a Node module that is loaded on demand. */
export function refuse(message: string): never {
  throw new UsageError(message);
}
