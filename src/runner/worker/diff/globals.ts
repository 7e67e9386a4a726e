import { syncBuiltinESMExports } from "node:module";
import timers from "node:timers";
import timerPromises from "node:timers/promises";
import { LONGEST_TIMER } from "../../../lib/base/clock.js";
import { type Timer, type Trial, trial } from "./trial.js";

// Makes the platform's clocks, timers and random numbers those of the trial that is running. Between trials they are real.

// biome-ignore lint/suspicious/noExplicitAny: each stand-in takes whatever the code under test passes
type Any = any;
type StandIn = (trial: Trial, args: Any[], real: (...args: Any[]) => Any, self: Any) => unknown;

function replace(holder: Any, name: string, standIn: StandIn): void {
  const real = holder[name];
  function value(this: unknown, ...args: unknown[]): unknown {
    return trial ? standIn(trial, args, (...given) => real.apply(this, given), this) : real.apply(this, args);
  }
  Object.defineProperty(holder, name, { value: Object.assign(value, real), writable: true, configurable: true });
}

/** Timers stay real if `waitsForIo`, or each time limit would be up before any answer came. */
export function replaceGlobals(waitsForIo: boolean): void {
  replaceClocks();
  replaceRandomness();
  if (!waitsForIo) replaceTimers();
  chargeForSizes();
  replace(process, "exit", ({ onStray }, [code = 0]) => {
    onStray("calls process.exit with", code);
    throw new Error("process.exit");
  });
  syncBuiltinESMExports();
}

function replaceClocks(): void {
  replace(Date, "now", ({ time }) => time);
  globalThis.Date = new Proxy(Date, {
    apply: (Real) => String(new Real(Real.now())),
    construct: (Real, args, type) => Reflect.construct(Real, args.length > 0 ? args : [Real.now()], type),
  });
  Date.prototype.constructor = Date;
  const { prototype } = Intl.DateTimeFormat;
  const { get: formatOf } = Object.getOwnPropertyDescriptor(prototype, "format") as {
    get(): (date: unknown) => string;
  };
  Object.defineProperty(prototype, "format", {
    get() {
      const format = formatOf.call(this);
      return (date: unknown = Date.now()) => format(date);
    },
  });
  replace(prototype, "formatToParts", (_, [date = Date.now()], real) => real(date));
  replace(performance, "now", ({ elapsed }) => elapsed);
  replace(process, "uptime", ({ elapsed }) => elapsed / 1000);
  replace(process.hrtime, "bigint", ({ elapsed }) => BigInt(elapsed) * 1_000_000n);
  replace(process, "hrtime", ({ elapsed }, [[seconds, nanos] = [0, 0]]) => {
    const ms = elapsed - seconds * 1000 - nanos / 1e6;
    return [Math.floor(ms / 1000), (ms % 1000) * 1e6];
  });
}

function replaceRandomness(): void {
  const node = process.getBuiltinModule("node:crypto");
  const fill = (current: Trial, view: ArrayBufferView): ArrayBufferView => {
    current.spend(view.byteLength);
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    for (let i = 0; i < bytes.length; i++) bytes[i] = current.random.bits();
    return view;
  };
  replace(Math, "random", ({ random }) => random.fraction());
  // The real function goes first, so that it refuses the arguments that it would refuse.
  replace(crypto, "getRandomValues", (current, args, real) => fill(current, real(...args)));
  replace(node, "randomBytes", (current, args, real) => {
    if (args.length > 1) return real(...args);
    current.spend(args[0] > 0 && args[0] < 2 ** 31 ? args[0] : 0);
    return fill(current, real(...args));
  });
  replace(node, "randomInt", ({ random }, args, real) => {
    const [min, max] = args.length > 1 ? args : [0, args[0]];
    return real(...args) === undefined ? undefined : min + Math.floor(random.fraction() * (max - min));
  });
  for (const holder of [crypto, node]) {
    replace(holder, "randomUUID", ({ random }) =>
      "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replaceAll("x", () => random.below(16).toString(16)),
    );
  }
}

function replaceTimers(): void {
  const cancels = new WeakMap<object, () => void>();
  function start(current: Trial, action: () => void, ms: number, repeats: boolean): object {
    const delay = ms >= 1 && ms <= LONGEST_TIMER ? Math.trunc(ms) : 1;
    const timer: Timer = {
      due: 0,
      fire() {
        if (repeats) refresh();
        action();
      },
    };
    const refresh = (): object => {
      timer.due = current.elapsed + delay;
      current.timers.add(timer);
      return handle;
    };
    const handle: object = { refresh, ref: () => handle, unref: () => handle, hasRef: () => true };
    cancels.set(handle, () => current.timers.delete(timer));
    return refresh();
  }
  const sleep = (current: Trial, ms: number, value: unknown): Promise<unknown> =>
    new Promise((resolve) => start(current, () => resolve(value), ms, false));
  replace(timerPromises, "setTimeout", (current, [ms, value, options], real) =>
    current.isLoading || options?.signal?.aborted ? real(ms, value, options) : sleep(current, ms, value),
  );
  for (const holder of [globalThis, timers]) {
    for (const kind of ["Timeout", "Interval"]) {
      replace(holder, `set${kind}`, (current, [callback, ms, ...args], real) =>
        current.isLoading
          ? real(callback, ms, ...args)
          : start(current, () => callback(...args), ms, kind === "Interval"),
      );
      replace(holder, `clear${kind}`, (_, [handle], real) => void (cancels.get(handle) ?? real)(handle));
    }
    Reflect.set(holder.setTimeout, Symbol.for("nodejs.util.promisify.custom"), timerPromises.setTimeout);
  }
}

/** Native code takes no steps, and one large number would have these fill the memory. Beyond `most`, they throw at once. */
function chargeForSizes(): void {
  const charge = (holder: object, name: string, most: number, sizeOf: (args: Any[], self: Any) => unknown): void =>
    replace(holder, name, (current, args, real, self) => {
      const size = sizeOf(args, self);
      if (typeof size === "number" && size > 0 && size < most) current.spend(size);
      return real(...args);
    });
  charge(Array, "from", 2 ** 32, ([items]) => items?.length);
  for (const name of ["fill", "join", "keys"]) charge(Array.prototype, name, 2 ** 32, (_, self) => self?.length);
  for (const name of ["repeat", "padStart", "padEnd"]) charge(String.prototype, name, 2 ** 29, ([count]) => count);
}
