import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildFailure, BuildOptions, Message } from "esbuild";
import { digest } from "../../lib/hash.js";
import { type ErrorReport, plainError } from "../../lib/show/error.js";
import { externals } from "./externals.js";
import { ModuleLoader } from "./load.js";
import type { Transform } from "./transform.js";

// `require` spares Node a scan of the whole CommonJS module for its exports.
const esbuild: typeof import("esbuild") = createRequire(import.meta.url)("esbuild");

/** One source file, with the project's modules that it imports; or why it does not compile. */
export type Bundle =
  { path: string; url: string; errors?: never } | { path: string; url?: never; errors: ErrorReport[] };

/** The transforms of every run, in order. */
const TRANSFORMS: readonly Transform[] = [];

export interface BundleOptions {
  /** Run after those of every run. */
  transforms?: readonly Transform[];
}

/** Bundles each file on its own, so that each has fresh copies of the project's modules, but all in one build. */
export function bundle(
  paths: readonly string[],
  root: string,
  folder: string,
  { transforms = [] }: BundleOptions = {},
): Promise<Bundle[]> {
  return build(paths, root, folder, new ModuleLoader(root, [...TRANSFORMS, ...transforms]));
}

async function build(paths: readonly string[], root: string, folder: string, loader: ModuleLoader): Promise<Bundle[]> {
  const nameOf = (path: string): string => digest(path, 2);
  try {
    await esbuild.build({
      ...optionsFor(root, folder),
      entryPoints: paths.map((path) => ({ in: path, out: nameOf(path) })),
      plugins: [externals, loader.plugin],
    });
    return paths.map((path) => ({ path, url: pathToFileURL(join(folder, `${nameOf(path)}.mjs`)).href }));
  } catch (thrown) {
    const { errors } = thrown as BuildFailure;
    if (!errors) throw thrown;
    if (paths.length === 1)
      return [{ path: paths[0], errors: errors.slice(0, 5).map((each) => reportMessage(each, root, loader)) }];
    // esbuild writes nothing if anything fails, and does not say which entry was at fault.
    const halves = [paths.slice(0, paths.length >> 1), paths.slice(paths.length >> 1)];
    return (await Promise.all(halves.map((half) => build(half, root, folder, loader)))).flat();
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
  };
}

function reportMessage({ text, location, detail }: Message, root: string, loader: ModuleLoader): ErrorReport {
  if (detail?.report) return detail.report;
  if (!location) return plainError(text);
  // esbuild counts columns in bytes, from 0.
  const column = Buffer.from(location.lineText).subarray(0, location.column).toString().length + 1;
  return loader.errorAt(resolve(root, location.file), { line: location.line, column }, text);
}
