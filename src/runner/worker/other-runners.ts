import { UsageError } from "../../lib/base/usage.js";
import { noMocks } from "../bundle/mocks.js";

// A property file may import Vitest or node:test for their assertions and spies. Their tests cannot run here.

const VITEST = /\/node_modules\/vitest[^/]*\/dist\/index\.js$/;

/** Their functions that declare something, and what proptest has in the place of each. */
const DECLARATIONS: Record<string, string> = {
  describe: "suite",
  suite: "suite",
  test: "property",
  it: "property",
  default: "property",
  before: "beforeAll",
  beforeAll: "beforeAll",
  after: "afterAll",
  afterAll: "afterAll",
  beforeEach: "beforeEach",
  afterEach: "afterEach",
};

/** Imports a package, or one of Node's modules, for a property file. */
export async function importForProperties(url: string): Promise<object> {
  if (url === "node:test") return withoutDeclarations(await import(url), "node:test");
  if (!VITEST.test(url)) return import(url);
  prepareForVitest();
  return withoutDeclarations(await import(url), "Vitest");
}

/** Vitest's would throw from deep inside, and node:test's would run tests whose failures nobody sees. */
function withoutDeclarations(namespace: Record<string, unknown>, runner: string): object {
  const refusing = (real: unknown, name: string): unknown => {
    if (typeof real !== "function") return real;
    const refuse = (): never => {
      throw new UsageError(
        `${runner}'s ${name === "default" ? "test" : name} does not work under the proptest command.\n` +
          `Import ${DECLARATIONS[name]} from "proptest" in its place, and keep plain tests in another file.`,
      );
    };
    // As in `describe.each`. A helper may call `test.extend` and declare nothing.
    const get = (_: unknown, key: string): unknown =>
      key === "extend"
        ? () => refusing(real, name)
        : refusing(Reflect.get(real, key), Object.hasOwn(DECLARATIONS, key) ? key : name);
    return new Proxy(refuse, { get });
  };
  const names = Object.keys(DECLARATIONS).filter((name) => name in namespace);
  return { ...namespace, ...Object.fromEntries(names.map((name) => [name, refusing(namespace[name], name)])) };
}

/** Sets the globals in which Vitest looks for the parts of one of its own workers. */
function prepareForVitest(): void {
  if ("__vitest_worker__" in globalThis) return;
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
