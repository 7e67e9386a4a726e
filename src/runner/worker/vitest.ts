import { UsageError } from "../../lib/base/usage.js";
import { noMocks } from "../bundle/mocks.js";

/** Sets the globals in which Vitest looks for the parts of one of its own workers. */
export function prepareForVitest(url: string): void {
  if (!/\/node_modules\/vitest[^/]*\/dist\/index\.js$/.test(url) || "__vitest_worker__" in globalThis) return;
  const define = (name: string, value: object): unknown =>
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
  // Vitest 3 cannot be imported without this, not even for its `expect`.
  define("__vitest_worker__", { environment: { name: "node" }, config: {}, providedContext: {} });
  // For the calls that the bundler cannot be sure of, and so lets through.
  const refuse = (): never => {
    throw new UsageError(noMocks("vi.mock"));
  };
  define("__vitest_mocker__", { queueMock: refuse, importMock: refuse, importActual: refuse });
}
