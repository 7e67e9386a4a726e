import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildFailure, BuildOptions, Message, Metafile, Plugin } from "esbuild";
import { type ErrorReport, plainError } from "../../lib/value/error.js";
import { digest } from "../../lib/value/hash.js";
import { defaultOf, type Entry, entriesPlugin, entryPointOf, importsOf, rosterOf } from "./entry.js";
import { esbuild } from "./esbuild.js";
import { Graph } from "./graph.js";
import { ModuleLoader } from "./load.js";
import { nodePlatform } from "./node.js";
import type { Platform } from "./platform.js";
import { scriptOf } from "./script.js";
import type { Transform } from "./transform.js";
import { deriveTypes } from "./types/transform.js";

/** The transforms of every run, in order. */
const TRANSFORMS: readonly Transform[] = [deriveTypes];

/** A build holds all of its output in memory, so there is a limit to the files in one. */
const BATCH = 100;
const MAX_ERRORS = 5;

const OPTIONS = {
  bundle: true,
  format: "esm",
  outExtension: { ".js": ".mjs" },
  banner: { js: " " },
  sourcemap: "external",
  sourcesContent: false,
  keepNames: true,
  // Node runs a module even if its package says "sideEffects": false.
  ignoreAnnotations: true,
  logLevel: "silent",
  metafile: true,
  write: false,
} satisfies BuildOptions;

/** One source file, with the project's modules that it imports; or why it does not compile. */
export type Bundle = {
  path: string;
  /** The files that it is known to be made from. */
  inputs: readonly string[];
  /** Whether other files may bear on it too: it computes an import, lacks a module or did not compile. */
  isOpen: boolean;
} & ({ url: string; errors?: never } | { url?: never; errors: ErrorReport[] });

export interface BundleOptions {
  /** Run after those of every run. */
  transforms?: readonly Transform[];
  /** Modules that run first in each bundle: absolute paths, or the names of packages. */
  setupFiles?: readonly string[];
  /** Node by default. */
  platform?: Platform;
  /** Asked before any other. */
  plugins?: readonly Plugin[];
  /** Treats every bundle as one that computes what it imports. */
  isOpen?: boolean;
  /** How many files the first build has, so that they can run while the others are built. */
  firstBatch?: number;
  /** Lets a bundle be a script, which only a worker in Node can load. */
  allowsScripts?: boolean;
}

/** Bundles each file on its own, so that each has fresh copies of the project's modules, but many in one build. */
export function bundle(
  paths: readonly string[],
  root: string,
  folder: string,
  options: BundleOptions = {},
): Promise<Bundle>[] {
  const { setupFiles = [], firstBatch = BATCH } = options;
  const entries = paths.map((path) => ({
    path,
    name: digest(path, 2),
    code: setupFiles.length > 0 ? importsOf([...setupFiles, path]) : undefined,
  }));
  const bundler = new Bundler(root, folder, options);
  const bundles: Promise<Bundle>[] = [];
  let built: Promise<Bundle[]> = Promise.resolve([]);
  for (let size = Math.min(firstBatch, BATCH); entries.length > 0; size = BATCH) {
    const batch = entries.splice(0, size);
    built = built.then(() => bundler.build(batch));
    for (const i of batch.keys()) bundles.push(built.then((all) => all[i]));
  }
  return bundles;
}

export class Bundler {
  private readonly platform: Platform;
  private readonly loader: ModuleLoader;

  constructor(
    private readonly root: string,
    private readonly folder: string,
    private readonly options: BundleOptions,
  ) {
    this.platform = options.platform ?? nodePlatform(root);
    this.loader = new ModuleLoader(root, [...TRANSFORMS, ...(options.transforms ?? []), ...this.platform.transforms]);
  }

  async build(entries: readonly Entry[], thorough = false): Promise<Bundle[]> {
    try {
      return await this.write(entries, thorough);
    } catch (thrown) {
      const { errors } = thrown as BuildFailure;
      if (!errors) throw thrown;
      if (!thorough && errors.some(({ text }) => text.startsWith('Could not resolve ".')))
        return this.build(entries, true);
      if (entries.length === 1) {
        const reports = errors.slice(0, MAX_ERRORS).map((each) => this.report(each));
        const inputs = [entries[0].path, ...reports.flatMap(({ frames }) => frames.map(({ file }) => file))];
        return [{ path: entries[0].path, errors: reports, inputs, isOpen: true }];
      }
      // esbuild gives nothing if anything fails, and does not say which entry was at fault.
      const halves = [entries.slice(0, entries.length >> 1), entries.slice(entries.length >> 1)];
      return (await Promise.all(halves.map((half) => this.build(half, thorough)))).flat();
    }
  }

  private async write(entries: readonly Entry[], thorough: boolean): Promise<Bundle[]> {
    const { root, folder, platform, loader } = this;
    const { outputFiles, metafile } = await esbuild.build({
      ...platform.options,
      ...OPTIONS,
      absWorkingDir: root,
      outdir: folder,
      entryPoints: entries.map(entryPointOf),
      plugins: [...(this.options.plugins ?? []), entriesPlugin(entries), ...platform.plugins(thorough), loader.plugin],
    });
    const files = new Map(outputFiles.map((file) => [file.path, file]));
    const outputs = new Map(Object.entries(metafile.outputs).map(([name, output]) => [resolve(root, name), output]));
    const graph = new Graph(root, metafile.inputs, (path) => loader.hasLoaded(path));

    const again: Entry[] = [];
    const bundles = entries.map((entry): Bundle => {
      const { path, name, hasRoster = false } = entry;
      const file = join(folder, `${name}.mjs`);
      const code = files.get(file)?.text as string;
      const { entryPoint: start = "", exports, imports } = outputs.get(file) as Metafile["outputs"][string];
      const isOpen = !hasRoster && (this.options.isOpen || platform.isOpen(code));
      const externals = graph.externalsOf(start);
      const script = this.options.allowsScripts ? scriptOf(code, imports) : undefined;
      const written = script ? join(folder, `${name}.cjs`) : file;
      if (isOpen) {
        const own = entry.code ?? (exports.includes("default") ? defaultOf(path) : importsOf([path]));
        again.push({ path, name, hasRoster: true, code: own + rosterOf(graph.membersOf(start)) });
      } else {
        const css = files.get(join(folder, `${name}.css`))?.text;
        writeFileSync(written, script ?? platform.finish({ path, code, css, externals, hasRoster }));
        writeFileSync(`${written}.map`, files.get(`${file}.map`)?.contents as Uint8Array);
      }
      const inputs = graph.filesOf(start).flatMap((input) => [input, ...loader.extraInputsOf(input)]);
      const lacksModule = [...externals].some((specifier) => specifier.startsWith("."));
      return { path, url: pathToFileURL(written).href, inputs, isOpen: isOpen || lacksModule };
    });
    if (again.length > 0) await this.write(again, thorough);
    return bundles;
  }

  private report({ text, location, detail }: Message): ErrorReport {
    if (detail?.report) return detail.report;
    if (!location || location.file.startsWith("entry:")) return plainError(text);
    // esbuild counts columns in bytes, from 0.
    const column = Buffer.from(location.lineText).subarray(0, location.column).toString().length + 1;
    return this.loader.errorAt(resolve(this.root, location.file), { line: location.line, column }, text);
  }
}
