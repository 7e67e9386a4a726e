import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildFailure, BuildOptions, Message } from "esbuild";
import { digest } from "../../lib/hash.js";
import type { ErrorReport } from "../../lib/show/error.js";
import { externals } from "./externals.js";

// `require` spares Node a scan of the whole CommonJS module for its exports.
const esbuild: typeof import("esbuild") = createRequire(import.meta.url)("esbuild");

/** One source file, with the project's modules that it imports; or why it does not compile. */
export type Bundle =
  { path: string; url: string; errors?: never } | { path: string; url?: never; errors: ErrorReport[] };

/** Bundles each file on its own, so that each has fresh copies of the project's modules, but all in one build. */
export async function bundle(paths: readonly string[], root: string, folder: string): Promise<Bundle[]> {
  const nameOf = (path: string): string => digest(path, 2);
  try {
    await esbuild.build({
      ...optionsFor(root, folder),
      entryPoints: paths.map((path) => ({ in: path, out: nameOf(path) })),
    });
    return paths.map((path) => ({ path, url: pathToFileURL(join(folder, `${nameOf(path)}.mjs`)).href }));
  } catch (thrown) {
    const { errors } = thrown as BuildFailure;
    if (!errors) throw thrown;
    if (paths.length === 1)
      return [{ path: paths[0], errors: errors.slice(0, 5).map((each) => reportMessage(each, root)) }];
    // esbuild writes nothing if anything fails, and does not say which entry was at fault.
    const halves = [paths.slice(0, paths.length >> 1), paths.slice(paths.length >> 1)];
    return (await Promise.all(halves.map((half) => bundle(half, root, folder)))).flat();
  }
}

function optionsFor(root: string, folder: string): BuildOptions {
  return {
    absWorkingDir: root,
    outdir: folder,
    outExtension: { ".js": ".mjs" },
    bundle: true,
    format: "esm",
    platform: "node",
    target: `node${process.versions.node}`,
    // As Node resolves: without the "module" condition and field, which are for bundlers.
    conditions: [],
    mainFields: ["main"],
    sourcemap: "external",
    keepNames: true,
    logLevel: "silent",
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
    },
    plugins: [externals],
  };
}

function reportMessage({ text, location }: Message, root: string): ErrorReport {
  const report = { name: "", message: text };
  if (!location) return { ...report, frames: [] };
  // esbuild counts columns in bytes, from 0.
  const column = Buffer.from(location.lineText).subarray(0, location.column).toString().length + 1;
  return { ...report, frames: [{ file: join(root, location.file), line: location.line, column }] };
}
