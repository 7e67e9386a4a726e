import { show } from "../../../lib/value/show.js";

const METHODS = ["log", "info", "debug", "warn", "error", "trace", "dir", "table"] as const;
const WIDTH = 80;

/** Sends what the console is given to `write`, as lines of text. */
export function captureConsole(write: (text: string) => void): void {
  const log = (...values: unknown[]): void => write(`${format(values)}\n`);
  for (const method of METHODS) console[method] = log;
  console.assert = (condition?: unknown, ...values: unknown[]) =>
    void (condition || log("Assertion failed", ...values));
}

function format([...values]: unknown[]): string {
  if (typeof values[0] !== "string" || values.length === 1) return values.map(print).join(" ");
  const filled = (values.shift() as string).replace(/%[%sdifoOc]/g, (mark) => {
    if (mark === "%%") return "%";
    if (values.length === 0) return mark;
    const value = values.shift();
    return mark === "%c" ? "" : print(value);
  });
  return [filled, ...values.map(print)].join(" ");
}

function print(value: unknown): string {
  if (typeof value === "string") return value;
  return value instanceof Element ? value.outerHTML : show(value, WIDTH);
}
