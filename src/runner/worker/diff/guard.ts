import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

// Keeps the code under test from changing anything outside its worker. It guards against accidents, not against code
// that sets out to get round it.

const FILE_CHANGES =
  /^(appendFile|[fl]?ch(mod|own)|copyFile|cp|createWriteStream|[fl]?utimes|(sym|un)?link|mkdir|mkdtemp\w*|rename|rm|rmdir|f?truncate|writeFile)(Sync)?$/;
const LOOKUPS = /^(lookup|resolve|reverse)/;
const [FILES, PROCESSES, NETWORK] = ["write or delete files", "start or signal a process", "use the network"];

type Call = (...args: unknown[]) => unknown;

/** From now on, each attempt at I/O in this worker is told to `onAttempt`, and throws. Reading files stays allowed. */
export function forbidIo(onAttempt: (what: string) => void): void {
  function forbid(what: string, label: string, holder: unknown, names: RegExp, when = (_: unknown[]) => true): void {
    const object = (holder ?? {}) as Record<string, Call>;
    for (const name of Object.getOwnPropertyNames(object)) {
      if (!names.test(name) || typeof object[name] !== "function") continue;
      const check = (args: unknown[]): undefined => {
        if (!when(args)) return;
        const attempt = `${what} (${label}${name})`;
        onAttempt(attempt);
        throw Object.assign(new Error(`proptest diff does not let the code ${attempt}.`), { code: "EACCES" });
      };
      const value = new Proxy(object[name], {
        apply: (real, self, args) => check(args) ?? Reflect.apply(real, self, args),
        construct: (real, args, type) => check(args) ?? Reflect.construct(real, args, type),
      });
      Object.defineProperty(object, name, { value });
    }
  }
  const node = process.getBuiltinModule;
  const [net, dns, processes] = [node("node:net"), node("node:dns"), node("node:child_process")];

  for (const holder of [fs, fs.promises]) {
    forbid(FILES, "fs.", holder, FILE_CHANGES);
    forbid(FILES, "fs.", holder, /^open(Sync)?$/, ([, flags]) => isForWriting(flags));
    forbid(FILES, "fs.", holder, /^readFile(Sync)?$/, ([, options]) => isForWriting(Object(options).flag));
  }
  forbid(FILES, "fs.", fs, /^writev?(Sync)?$/, ([descriptor]) => descriptor !== 1 && descriptor !== 2);
  const { open } = fs.promises;
  // The class of a handle is not exported, and one that was opened for reading can still change its file's mode.
  fs.promises.open = async (...args) => {
    const handle = await open(...args);
    const { chmod, chown, utimes } = handle;
    forbid(FILES, "filehandle.", Object.assign(handle, { chmod, chown, utimes }), FILE_CHANGES);
    return handle;
  };
  forbid(FILES, "v8.", node("node:v8"), /^writeHeapSnapshot$/);
  forbid(FILES, "process.report.", process.report, /^writeReport$/);
  forbid(FILES, "sqlite.", node("node:sqlite"), /^(DatabaseSync|backup)$/, ([path]) => path !== ":memory:");

  forbid(PROCESSES, "child_process.", processes, /^(exec|spawn|fork)/);
  forbid(PROCESSES, "child_process.", processes.ChildProcess.prototype, /^spawn$/);
  forbid(PROCESSES, "process.", process, /^(_?kill|execve)$/);
  // The guard would not hold in either of these.
  forbid("start a thread", "worker_threads.", node("node:worker_threads"), /^Worker$/);
  forbid("load native code", "process.", process, /^dlopen$/);

  forbid(NETWORK, "", globalThis, /^(fetch|WebSocket|EventSource)$/);
  forbid(NETWORK, "socket.", net.Socket.prototype, /^connect$/);
  forbid(NETWORK, "server.", net.Server.prototype, /^listen$/);
  forbid(NETWORK, "dgram.", node("node:dgram").Socket.prototype, /^(bind|connect|send)$/);
  for (const holder of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype])
    forbid(NETWORK, "dns.", holder, LOOKUPS);
  syncBuiltinESMExports();
}

function isForWriting(flags: unknown): boolean {
  const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND } = fs.constants;
  if (typeof flags === "number") return (flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC | O_APPEND)) !== 0;
  return typeof flags === "string" && /[wa+]/.test(flags);
}
