import { syncBuiltinESMExports } from "node:module";
import os from "node:os";
import { isMainThread } from "node:worker_threads";
import { UsageError } from "../../lib/base/usage.js";

const PROCESS_ONLY = ["chdir", "setuid", "seteuid", "setgid", "setegid", "setgroups", "initgroups"];

function needsProcess(what: string): UsageError {
  return new UsageError(`${what} in a thread. Run with --pool processes, or set pool: "processes" in the config.`);
}

/** False in a process, and in a thread that only reads the config. */
let isLimited = false;

/** Makes what only a process can do say so, where Node would fail obscurely. */
export function explainThreadLimits(): void {
  if (isMainThread) return;
  isLimited = true;
  for (const name of PROCESS_ONLY.filter((each) => each in process)) {
    Reflect.set(process, name, () => {
      throw needsProcess(`process.${name}() cannot be called`);
    });
  }
  const { umask } = process;
  process.umask = (mask?: string | number): number => {
    if (mask !== undefined) throw needsProcess("process.umask() cannot set the mask");
    return umask();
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

  // Node's own reads the variables of the process, and a thread has only a copy.
  const { homedir } = os;
  os.homedir = () => process.env[process.platform === "win32" ? "USERPROFILE" : "HOME"] || homedir();
  syncBuiltinESMExports();
}

const realEnv = process.env;
const givenZone = realEnv.TZ;
const { DateTimeFormat } = Intl;

/** Throws if a thread has been given a zone that it cannot take up. */
export function checkTimeZone(zone = realEnv.TZ): void {
  if (!isLimited || zone === givenZone || zone === DateTimeFormat().resolvedOptions().timeZone) return;
  throw needsProcess("Setting process.env.TZ has no effect");
}

/** Checks each zone as it is set, until the file ends. It is not for every file, since a proxy cannot be cloned. */
export function watchTimeZone(): void {
  if (!isLimited) return;
  process.env = new Proxy(realEnv, {
    set(env, name, value) {
      if (name === "TZ") checkTimeZone(value);
      return Reflect.set(env, name, value);
    },
  });
}
