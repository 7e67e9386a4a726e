import { installedLines, parseStack } from "../../../lib/base/stack.js";
import { UsageError } from "../../../lib/base/usage.js";
import type { BundleEntry, WorkerTask } from "../protocol.js";
import { Session } from "../session.js";
import { runTask } from "../task.js";
import { captureConsole } from "./console.js";
import { settle, trackTimers } from "./settle.js";
import { captureStrays } from "./strays.js";
import { BINDING, decode, encode, type FromPage } from "./wire.js";

// The entry point of a worker in a browser page. It shares the library's modules with the property file.

const deliver: (text: string) => void = Reflect.get(window, BINDING);
Reflect.deleteProperty(window, BINDING);
const send = (message: FromPage): void => deliver(encode(message));

let session: Session;
let onAnswer: (answer: unknown) => void;

captureConsole((text) => session.write(text));
trackTimers();
captureStrays((thrown) => session.stray(thrown));

/** Called by the runner, once. Calls go the way of the journal, so that neither can overtake the other. */
export async function start(text: string): Promise<void> {
  const task = decode<WorkerTask>(text);
  const load = async ({ url }: BundleEntry): Promise<object> => (await import(url)).namespace;
  session = new Session(task.target, { load, settle, tidy: () => false }, (numbers, at) =>
    send({ journal: [...numbers], at }),
  );
  await runTask(task, session, {
    send: (calls) => send({ calls }),
    receive: () => new Promise((resolve) => (onAnswer = resolve)),
  });
}

/** Called by the runner. */
export function answer(text: string): void {
  onAnswer(decode<{ value: unknown }>(text).value);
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
