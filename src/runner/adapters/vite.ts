import { dirname, resolve } from "node:path";
import { mayDerive } from "../bundle/types/hints.js";
import { deriveTypes } from "../bundle/types/transform.js";
import { findProject } from "../project/root.js";
import { type HostConfig, readConfig } from "./host/config.js";
import { type Resolver, ViteLiterals } from "./vite-literals.js";

/** The part of Vite's plugin context that is used, spelt out so that nobody needs Vite's types. */
interface Context extends Resolver {
  error(message: string, position?: { line: number; column: number }): never;
}

interface VitestConfig {
  include?: string[];
  browser?: { enabled?: boolean };
  projects?: unknown[];
}

const NOT_INHERITED =
  "proptest: Vitest's projects do not inherit this config's plugins, so their *.prop.ts files may not run. Move the plugin to the config of each.";
/** Vitest's own default, and the command's. */
const INCLUDE = ["**/*.{test,spec}.?(c|m)[jt]s?(x)", "**/*.prop.{ts,tsx,mts,cts,js,mjs}"];
const PROPERTY_FILE = /\.prop\.\w+$/;
const TEST_FILE = /\.(test|spec)\.\w+$/;
const IMPORTS_DECLARATIONS =
  /(^|;)\s*import\s*\{[^}]*\b(property|prove|suite|configure|(before|after)(All|Each))\b[^}]*\}\s*from\s*["']proptest["']/m;

/**
 * A Vite and Vitest plugin that makes `gen.of`, `gen.register` and `property.auto` work there.
 * Under Vitest it also runs the `*.prop.ts` files, as they are, and gives random cases the literals of the code under test.
 */
export default function proptest(): {
  name: string;
  enforce: "pre";
  transform(text: string, id: string): Promise<{ code: string; map?: string } | undefined>;
} {
  let isVitest = false;
  const configs = new Map<string, Promise<HostConfig>>();
  const literals = new ViteLiterals();

  /** Those of proptest's config. They run before property files, so they hold for those and for shared modules. */
  async function setupFilesOf(path: string, text: string): Promise<string[]> {
    const isWanted = PROPERTY_FILE.test(path) || (!TEST_FILE.test(path) && mayDerive(path, text));
    if (!isVitest || !isWanted) return [];
    const project = findProject(dirname(path));
    const config = configs.get(project.root) ?? readConfig(project);
    configs.set(project.root, config);
    return (await config).setupFiles;
  }

  const plugin = {
    name: "proptest",
    // Before the types are stripped.
    enforce: "pre" as const,
    config({ test }: { test?: VitestConfig }) {
      if (test?.projects?.every((each) => !Object(each).extends)) console.warn(NOT_INHERITED);
      return test?.include || test?.browser?.enabled ? undefined : { test: { include: INCLUDE } };
    },
    configResolved({ plugins }: { plugins: { name: string }[] }): void {
      isVitest = plugins.some(({ name }) => name.startsWith("vitest"));
    },
    watchChange: () => configs.clear(),
    async transform(this: Context, text: string, id: string) {
      const [file, query = ""] = id.split("?");
      const isCode =
        /\.([cm]?[jt]s|[jt]sx)$/.test(file) && !/^\0|\/node_modules\/.*js$/.test(file) && !/\b(raw|url)\b/.test(query);
      if (!isCode) return undefined;
      const path = resolve(file);
      const setupFiles = await setupFilesOf(path, text);
      const derived = await deriveTypes({ path, text }, { setupFiles });
      for (const input of derived?.inputs ?? []) this.addWatchFile(input);
      for (const { message, line, column } of derived?.errors ?? []) this.error(message, { line, column: column - 1 });
      let preamble = isVitest ? preambleOf(path, text, setupFiles) : "";
      const hasProperties = PROPERTY_FILE.test(path) || (TEST_FILE.test(path) && /["']proptest["'/]/.test(text));
      if (isVitest && hasProperties) preamble += await literals.preambleOf(this, path, text, setupFiles);
      if (!derived?.text && !preamble) return undefined;
      return { code: preamble + (derived?.text ?? text), map: derived?.map };
    },
  };
  return plugin;
}

/** What the command would have made ready for a file. It goes on the first line, so that no line moves. */
function preambleOf(path: string, text: string, setupFiles: readonly string[]): string {
  if (!PROPERTY_FILE.test(path)) return IMPORTS_DECLARATIONS.test(text) ? 'import "proptest/vitest";' : "";
  return ["proptest/vitest", ...setupFiles].map((name) => `import ${JSON.stringify(name)};`).join("");
}
