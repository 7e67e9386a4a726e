import { isMainThread } from "node:worker_threads";
import { UsageError } from "../../lib/base/usage.js";

function needsProcess(what: string): UsageError {
  return new UsageError(`${what} in a thread. Run with --pool processes, or set pool: "processes" in the config.`);
}

/** Makes what only a process can do say so, where Node would fail obscurely or, for TZ, do nothing. */
export function explainThreadLimits(): void {
  if (isMainThread) return;
  process.chdir = () => {
    throw needsProcess("process.chdir() cannot be called");
  };

  const { dlopen } = process;
  process.dlopen = (...args) => {
    try {
      dlopen.apply(process, args);
    } catch (thrown) {
      if (!/did not self-register|context-aware/i.test(String(thrown))) throw thrown;
      throw needsProcess(`The addon ${args[1]} cannot be loaded`);
    }
  };

  const given = process.env.TZ;
  const { DateTimeFormat } = Intl;
  const isInForce = (zone: unknown): boolean => zone === given || zone === DateTimeFormat().resolvedOptions().timeZone;
  process.env = new Proxy(process.env, {
    set(env, name, value) {
      if (name === "TZ" && !isInForce(value)) throw needsProcess("Setting process.env.TZ has no effect");
      return Reflect.set(env, name, value);
    },
  });
}
