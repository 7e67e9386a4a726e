import { UsageError } from "../../lib/base/usage.js";
import type { Debugging } from "../bundle/settings.js";

let isListening = false;

/** Under `--inspect`, opens this worker to a debugger. Its first bundle is parsed by now, so breakpoints can be set. */
export function awaitDebugger({ listen }: Debugging = {}): void {
  if (!listen || isListening) return;
  const { host, port, waits } = listen;
  const inspector = process.getBuiltinModule("node:inspector");
  // An editor's terminal may have opened it already.
  if (!inspector.url()) inspector.open(port, host);
  if (!inspector.url()) throw new UsageError(`Cannot listen for a debugger on ${host}:${port}. Is that port in use?`);
  isListening = true;
  if (!waits) return;
  inspector.waitForDebugger();
  // biome-ignore lint/suspicious/noDebugger: --inspect-brk stops here. Set your breakpoints, and resume.
  debugger;
}
