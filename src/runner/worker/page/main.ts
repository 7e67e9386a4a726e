import { installedLines, parseStack } from "../../../lib/base/stack.js";
import { UsageError } from "../../../lib/base/usage.js";
import { Agent } from "../agent.js";
import { importAfresh } from "../file.js";
import type { Request } from "../protocol.js";
import { captureConsole } from "./console.js";
import { settle, trackTimers } from "./settle.js";
import { captureStrays } from "./strays.js";
import { BINDING, decode, encode, type FromPage } from "./wire.js";

// The entry point of a worker in a browser page. It shares the library's modules with the property file.

const deliver: (text: string) => void = Reflect.get(window, BINDING);
Reflect.deleteProperty(window, BINDING);
const send = (message: FromPage): void => deliver(encode(message));

const agent = new Agent({
  journal: (numbers, at) => send({ journal: [...numbers], at }),
  runBundle: importAfresh,
  settle,
  tidy: () => false,
});
// Enough to reach from an error to the body, which tells one failure from another.
Error.stackTraceLimit = 50;
captureConsole((text) => agent.write(text));
trackTimers();
captureStrays((thrown) => agent.stray(thrown));

/** Called by the runner. The reply goes the way of the journal, so that it cannot overtake it. */
export async function serve(text: string): Promise<void> {
  send({ replies: await agent.handle(decode<Request[]>(text)) });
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
