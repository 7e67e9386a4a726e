import { Option } from "commander";
import { UsageError } from "../lib/base/usage.js";
import type { Debugging } from "../runner/bundle/settings.js";

export interface InspectFlags {
  inspect?: string | true;
  inspectBrk?: string | true;
}

export const INSPECT_OPTIONS: readonly Option[] = [
  new Option("--inspect [[host:]port]", "let a debugger attach (default: 127.0.0.1:9229)").conflicts("browser"),
  new Option("--inspect-brk [[host:]port]", "wait for a debugger, and pause").conflicts(["browser", "inspect"]),
];

/** Nothing unless a flag asks for a debugger, or this process is open to one, as in an editor's debug terminal. */
export function debuggingOf({ inspect, inspectBrk }: InspectFlags): Debugging | undefined {
  const address = inspectBrk ?? inspect;
  if (address !== undefined) return { listen: { ...parseAddress(address), waits: inspectBrk !== undefined } };
  // Nothing else could have opened it this early, and the module takes a moment to load.
  const mayBeOpen = process.execArgv.length > 0 || process.env.NODE_OPTIONS;
  return mayBeOpen && process.features.inspector && process.getBuiltinModule("node:inspector").url() ? {} : undefined;
}

function parseAddress(address: string | true): { host: string; port: number } {
  const [, host = "127.0.0.1", port] = /^(?:\[?(.+?)\]?:)?(\d+)$/.exec(address === true ? "9229" : address) ?? [];
  if (Number(port) <= 65535) return { host, port: Number(port) };
  throw new UsageError(`"${address}" is not a port or a host:port. Put paths before --inspect and --inspect-brk.`);
}
