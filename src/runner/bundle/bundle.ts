import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildFailure, BuildOptions, Message, Plugin } from "esbuild";
import { build } from "esbuild";
import type { Literal } from "../../lib/random/literals.js";
import { type ErrorReport, plainError } from "../../lib/value/error.js";
import { withImportAdvice } from "./advice.js";
import { aliasesPlugin } from "./aliases.js";
import { applyEdits } from "./edits.js";
import {
  type BundledModule,
  ENTRY,
  type Entry,
  entriesPlugin,
  entryModule,
  indexModule,
  listModule,
  MODULE_LIST,
} from "./entry.js";
import { Graph } from "./graph.js";
import type { LiteralIndex } from "./literals/literal-index.js";
import { ModuleLoader } from "./load.js";
import { refuseMocks } from "./mocks.js";
import { withoutNameHelper, withoutRequireHelper } from "./names.js";
import { guardCycles } from "./node/cycles.js";
import { nodePlatform } from "./node/platform.js";
import { isInstalled } from "./packages.js";
import type { Output, Platform } from "./platform.js";
import { type BundleSettings, withSettings } from "./settings.js";
import type { SourceModule, Transform } from "./transform.js";
import { Tsconfigs } from "./tsconfigs.js";
import { deriveTypes } from "./types/transform.js";
import { assetsPlugin } from "./vite/assets.js";

/** Each file pays a little for every module in its bundle, so there is a limit to the files in one. */
const FILES_IN_BUILD = 100;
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
} satisfies BuildOptions;

/** The bundle that holds one source file and the project's modules that it imports; or why it does not compile. */
export type Bundle = {
  path: string;
  /** The files that it is known to be made from. */
  inputs: readonly string[];
  /** Whether other files may bear on it too: it computes an import, lacks a module or did not compile. */
  mayHaveOtherInputs: boolean;
  /** Those of the project's modules that it imports, if they were asked for. */
  literals?: Literal[];
} & ({ url: string; errors?: never } | { url?: never; errors: ErrorReport[]; isMissing: boolean });

export interface BundleOptions {
  /** Run after those of every run. */
  transforms?: readonly Transform[];
  settings?: BundleSettings;
  /** Node by default. */
  platform?: Platform;
  /** Asked before any other. */
  plugins?: readonly Plugin[];
  /** Whether this is for a computed `import()`: the setup files have run, and further imports may follow. */
  isComputed?: boolean;
  /** Gives each file a bundle of its own. */
  isSeparate?: boolean;
  /** Tells the installed files to put into a bundle for Node. By default, Node loads them all. */
  isBundled?: (path: string) => boolean;
  /** Given for property files. */
  literals?: LiteralIndex;
}

/** Bundles files, many in one build. */
export function bundle(
  paths: readonly string[],
  root: string,
  folder: string,
  options: BundleOptions = {},
): Promise<Bundle>[] {
  const bundler = new Bundler(root, folder, options);
  const size = options.isSeparate ? 1 : FILES_IN_BUILD;
  const bundles: Promise<Bundle>[] = [];
  let built: Promise<Bundle[]> = Promise.resolve([]);
  for (let first = 0; first < paths.length; first += size) {
    const entries = paths.slice(first, first + size).map((path) => ({ path }));
    built = built.then(() => bundler.build(entries));
    for (const i of entries.keys()) bundles.push(built.then((all) => all[i]));
  }
  return bundles;
}

const INDEX = `${ENTRY}index`;

export class Bundler {
  private readonly platform: Platform;
  private readonly loader: ModuleLoader;
  private readonly settings: BundleSettings;
  private readonly plugins: Plugin[];
  /** Code that nothing uses must still show as not covered, take a breakpoint, and throw in a cycle. */
  private keepsUnused: boolean;

  constructor(
    private readonly root: string,
    private readonly folder: string,
    private readonly options: BundleOptions,
  ) {
    const { settings = {}, transforms = [], plugins = [] } = options;
    const { setupFiles, aliases = [], vite } = settings;
    const tsconfigs = new Tsconfigs();
    this.settings = settings;
    this.keepsUnused = Boolean(settings.debugging || process.env.NODE_V8_COVERAGE);
    this.platform = options.platform ?? nodePlatform(root, settings, options.isBundled);
    this.loader = new ModuleLoader(root, [
      refuseMocks,
      (module) => deriveTypes(module, { setupFiles }),
      tsconfigs.emitMetadata,
      tsconfigs.followReferences,
      ...transforms,
      ...this.platform.transforms,
    ]);
    this.plugins = [
      ...plugins,
      aliasesPlugin([...aliases, ...(vite?.aliases ?? [])], tsconfigs.pathsOf),
      ...(vite ? [assetsPlugin(vite.site)] : []),
    ];
  }

  async build(entries: readonly Entry[], thorough = false): Promise<Bundle[]> {
    try {
      return await this.write(entries, thorough);
    } catch (thrown) {
      const { errors } = thrown as BuildFailure;
      if (!errors) throw thrown;
      if (!thorough) return this.build(entries, true);
      if (entries.length === 1) {
        const reports = errors.slice(0, MAX_ERRORS).map((each) => this.report(each));
        const inputs = [entries[0].path, ...reports.flatMap(({ frames }) => frames.map(({ file }) => file))];
        // An entry module can go wrong only in what it imports.
        const isMissing = errors[0].location?.file.startsWith(ENTRY) === true && !errors[0].detail;
        return [{ path: entries[0].path, errors: reports, isMissing, inputs, mayHaveOtherInputs: true }];
      }
      // esbuild gives nothing if anything fails, and does not say which entry was at fault.
      const halves = [entries.slice(0, entries.length >> 1), entries.slice(entries.length >> 1)];
      return (await Promise.all(halves.map((half) => this.build(half, thorough)))).flat();
    }
  }

  private async write(
    entries: readonly Entry[],
    thorough: boolean,
    moduleList?: readonly BundledModule[],
  ): Promise<Bundle[]> {
    const { root, folder, platform, loader, options, settings, keepsUnused } = this;
    const setupFiles = options.isComputed ? [] : (settings.setupFiles ?? []);
    const modules = new Map(entries.map((entry) => [ENTRY + entry.path, entryModule(entry, setupFiles)]));
    if (moduleList) modules.set(MODULE_LIST, listModule(moduleList, root));
    const starts = platform.isShared ? [INDEX] : [...modules.keys()];
    modules.set(INDEX, indexModule([...modules.keys()]));
    const entryPoints = starts.map((start) => ({ in: start, out: randomUUID() }));
    const { outputFiles, metafile } = await build({
      ...OPTIONS,
      ...withSettings(platform.options, settings),
      treeShaking: !keepsUnused,
      metafile: true,
      write: false,
      absWorkingDir: root,
      outdir: folder,
      entryPoints,
      plugins: [entriesPlugin(modules), ...this.plugins, ...platform.plugins(thorough), loader.plugin],
    });
    const graph = new Graph(root, metafile.inputs, loader);
    const files = entries.map(({ path }) => graph.filesOf(ENTRY + path));
    const computes = files.map(
      (paths) => options.isComputed === true || paths.some((path) => loader.computesImports(path)),
    );
    const cycles = platform.guardsCycles ? graph.cyclicModules(platform.guardsCycles) : [];
    this.keepsUnused ||= cycles.length > 0;
    if (!moduleList && computes.includes(true)) {
      return this.write(
        entries,
        thorough,
        graph.membersOf(entries.flatMap(({ path }, i) => (computes[i] ? ENTRY + path : []))),
      );
    }
    if (cycles.length > 0 && !keepsUnused) return this.write(entries, thorough, moduleList);

    const outputs = new Map(outputFiles.map((file) => [file.path, file]));
    const urls = await Promise.all(
      entryPoints.map(({ out }) => {
        const [code, map, css] = ["mjs", "mjs.map", "css"].map(
          (end) => outputs.get(join(folder, `${out}.${end}`))?.text,
        );
        return this.save(join(folder, `${out}.mjs`), { code: code as string, map: map as string, css, graph }, cycles);
      }),
    );
    return entries.map(({ path }, i) => ({
      path,
      url: urls[platform.isShared ? 0 : i],
      inputs: [
        ...files[i].flatMap((input) => [input, ...loader.extraInputsOf(input)]),
        ...(settings.vite?.inputs ?? []),
      ],
      mayHaveOtherInputs: computes[i] || graph.lacksModule(ENTRY + path),
      literals: options.literals?.literalsOf(this.ownModules(files[i])),
    }));
  }

  /** A bundle for a browser holds packages too, and must have the literals of one for Node. */
  private *ownModules(paths: readonly string[]): Generator<{ path: string; text: string }> {
    for (const path of paths) {
      const text = this.loader.textOf(path);
      if (text !== undefined && !isInstalled(this.root, path)) yield { path, text };
    }
  }

  /** Gives the URL of the finished bundle. */
  private async save(path: string, built: Output, cycles: readonly Map<string, SourceModule>[]): Promise<string> {
    const { code } = built;
    const edits = [
      ...withoutNameHelper(code),
      ...(this.platform.options.platform === "node" ? withoutRequireHelper(code) : []),
    ];
    const named = { ...built, ...applyEdits(built, this.loader.mentionsHelper ? [] : edits) };
    const output = { ...named, ...applyEdits(named, await guardCycles(cycles, named.code, named.graph)) };
    writeFileSync(path, this.platform.finish(output));
    writeFileSync(`${path}.map`, output.map);
    return pathToFileURL(path).href;
  }

  private report({ text, location, detail }: Message): ErrorReport {
    if (detail?.report) return detail.report;
    if (!location || location.file.startsWith(ENTRY)) return plainError(text);
    // esbuild counts columns in bytes, from 0.
    const column = Buffer.from(location.lineText).subarray(0, location.column).toString().length + 1;
    const path = resolve(this.root, location.file);
    return this.loader.errorAt(path, { line: location.line, column }, withImportAdvice(text, path));
  }
}
