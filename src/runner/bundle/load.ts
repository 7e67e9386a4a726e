import { basename, extname } from "node:path";
import remapping from "@jridgewell/remapping";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import type { Loader, OnLoadResult, Plugin } from "esbuild";
import { UsageError } from "../../lib/base/usage.js";
import { type ErrorReport, plainError } from "../../lib/value/error.js";
import { portablePath } from "../project/root.js";
import { readText } from "../project/text.js";
import { mentionsHelper } from "./names.js";
import { inlineMap, type Place, type SourceModule, type Syntax, type Transform } from "./transform.js";

/** The one place where the project's own modules are read: decoded, and passed through each transform in turn. */
export class ModuleLoader {
  /** Whether any of the modules `mentionsHelper`. */
  mentionsHelper = false;
  /** For each module, the other files that its transforms read. */
  private readonly extraInputs = new Map<string, string[]>();
  private readonly computing = new Set<string>();
  private readonly sources = new Map<string, SourceModule>();
  private readonly texts = new Map<string, string>();
  private readonly loaded = new Map<string, Promise<OnLoadResult>>();
  /** For each module, the source maps of its transforms, the latest first. */
  private readonly maps = new Map<string, string[]>();

  constructor(
    private readonly root: string,
    private readonly transforms: readonly Transform[],
  ) {}

  readonly plugin: Plugin = {
    name: "modules",
    setup: (build) => {
      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx|json)$/, namespace: "file" }, ({ path }) => {
        if (!this.loaded.has(path))
          this.loaded.set(path, this.load(path, build.initialOptions.loader?.[extname(path)]));
        return this.loaded.get(path);
      });
    },
  };

  hasLoaded(path: string): boolean {
    return this.loaded.has(path);
  }

  /** A module as it is written. */
  textOf(path: string): string | undefined {
    return this.texts.get(path);
  }

  /** A module as the transforms left it. */
  sourceOf(path: string): SourceModule | undefined {
    return this.sources.get(path);
  }

  /** Whether a module computes what it imports. */
  computesImports(path: string): boolean {
    return this.computing.has(path);
  }

  extraInputsOf(path: string): readonly string[] {
    return this.extraInputs.get(path) ?? [];
  }

  /** An error at a place in a module's transformed text, told at the place in its file. */
  errorAt(path: string, place: Place, message: string): ErrorReport {
    for (const map of this.maps.get(path) ?? []) {
      const { line, column } = originalPositionFor(new TraceMap(map), { ...place, column: place.column - 1 });
      if (line !== null) place = { line, column: column + 1 };
    }
    return { ...plainError(message), frames: [{ file: path, ...place }] };
  }

  private async load(
    path: string,
    loader: Loader = extname(path).replace(/^\.[cm]?/, "") as Loader,
  ): Promise<OnLoadResult> {
    try {
      // esbuild would move a "#!" line to the top of the bundle.
      const text = readText(path).replace(/^#!/, "//");
      this.texts.set(path, text);
      this.mentionsHelper ||= mentionsHelper(text);
      if (!/^[jt]sx?$/.test(loader)) return { contents: text, loader };
      return await this.transform({ path, text, syntax: loader as Syntax });
    } catch (thrown) {
      if (!(thrown instanceof UsageError)) throw thrown;
      return failure([plainError(`Cannot load ${portablePath(this.root, path)}. ${thrown.message}`)]);
    }
  }

  private async transform(module: SourceModule): Promise<OnLoadResult> {
    const { path } = module;
    const [maps, inputs]: string[][] = [[], []];
    this.maps.set(path, maps);
    this.extraInputs.set(path, inputs);
    for (const transform of this.transforms) {
      const result = await transform(module);
      if (!result) continue;
      inputs.push(...(result.inputs ?? []));
      if (result.computesImports) this.computing.add(path);
      if (result.errors?.length)
        return failure(result.errors.map(({ message, line, column }) => this.errorAt(path, { line, column }, message)));
      if (result.map) maps.unshift(result.map);
      module = { path, text: result.text ?? module.text, syntax: result.syntax ?? module.syntax };
    }
    this.sources.set(path, module);
    return { contents: module.text + mapComment(path, maps), loader: module.syntax };
  }
}

/** `detail` passes through esbuild untouched. */
function failure(errors: readonly ErrorReport[]): OnLoadResult {
  return { errors: errors.map((error) => ({ text: error.message, detail: { report: error } })) };
}

function mapComment(path: string, maps: readonly string[]): string {
  if (maps.length === 0) return "";
  const sources = [encodeURIComponent(basename(path))];
  const chain = maps.map((map) => ({ ...JSON.parse(map), sources, sourcesContent: [""] }));
  const whole = chain.length === 1 ? chain[0] : remapping(chain, () => null);
  return `\n${inlineMap(JSON.stringify(whole))}`;
}
