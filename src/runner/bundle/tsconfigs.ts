import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type TsconfigRaw, transform } from "esbuild";
import { JsxEmit } from "typescript/sync";
import { type Config, defaultsOf, pathsOf } from "../project/tsconfig.js";
import { applyEdits } from "./edits.js";
import { mentionsHelper, withoutNameHelper } from "./names.js";
import type { Transform } from "./transform.js";
import { emit, readConfig } from "./types/compiler.js";
import { mayDecorate } from "./types/hints.js";

const MAY_ASK_FOR_METADATA = /^(?!\s*\/\/).*"(emitDecoratorMetadata|extends|references)"/m;
const HOLDS_NO_FILES = /"(files|include)"\s*:\s*\[\s*\]/;

/**
 * What a tsconfig may ask for that esbuild does not do: following `references`, and `emitDecoratorMetadata`. Both need
 * the compiler, which is slow to start, so the text of the nearest tsconfig.json is looked at first.
 */
export class Tsconfigs {
  private readonly texts = new Map<string, string>();
  private readonly parsed = new Map<string, Config>();

  /** Where the `paths` of a referenced config lead. As in TypeScript, the pattern with the longest start wins. */
  readonly pathsOf = (name: string, importer: string): string[] => {
    const paths = pathsOf(this.referencedBy(importer)?.options ?? {});
    if (Object.hasOwn(paths, name)) return paths[name];
    const patterns = Object.keys(paths).map((pattern) => pattern.split("*"));
    const [start, end] =
      patterns
        .filter(([start, end]) => end !== undefined && name.startsWith(start) && name.slice(start.length).endsWith(end))
        .sort(([a], [b]) => b.length - a.length)[0] ?? [];
    if (start === undefined) return [];
    return paths[`${start}*${end}`].map((path) =>
      path.replace("*", () => name.slice(start.length, name.length - end.length)),
    );
  };

  /** Has the compiler do a module that may have decorators, since their metadata comes from types. */
  readonly emitMetadata: Transform = ({ path, text, syntax }) => {
    const mayHaveMetadata = syntax.startsWith("ts") && MAY_ASK_FOR_METADATA.test(this.nearestText(dirname(path)));
    const hasMetadata = mayHaveMetadata && mayDecorate(text) && this.configOf(path).options.emitDecoratorMetadata;
    return hasMetadata ? emit(path, text) : undefined;
  };

  /** Compiles a module by the options of the referenced config that holds it. */
  readonly followReferences: Transform = async ({ path, text, syntax }) => {
    const config = syntax === "js" ? undefined : this.referencedBy(path);
    if (!config) return undefined;
    const compilerOptions = esbuildOptionsOf(config, path);
    const compiled = await transform(text, {
      loader: syntax,
      sourcemap: true,
      sourcesContent: false,
      keepNames: true,
      jsx: compilerOptions?.jsx ? undefined : "preserve",
      tsconfigRaw: { compilerOptions },
    }).catch(() => undefined);
    // The build reports a module that does not compile.
    if (!compiled) return undefined;
    const { code, map } = applyEdits(compiled, mentionsHelper(text) ? [] : withoutNameHelper(compiled.code));
    return { text: code, map };
  };

  private referencedBy(path: string): Config | undefined {
    const text = this.nearestText(dirname(path));
    return text.includes('"references"') && HOLDS_NO_FILES.test(text) ? this.configOf(path) : undefined;
  }

  private configOf(path: string): Config {
    return readConfig(path, this.parsed);
  }

  private nearestText(folder: string): string {
    if (!this.texts.has(folder)) {
      const path = join(folder, "tsconfig.json");
      const isTop = dirname(folder) === folder || folder.endsWith("node_modules");
      this.texts.set(
        folder,
        existsSync(path) ? readFileSync(path, "utf8") : isTop ? "" : this.nearestText(dirname(folder)),
      );
    }
    return this.texts.get(folder) as string;
  }
}

function esbuildOptionsOf({ options }: Config, path: string): TsconfigRaw["compilerOptions"] {
  const { experimentalDecorators, jsxFactory, jsxFragmentFactory, jsxImportSource, verbatimModuleSyntax } = options;
  const { useDefineForClassFields } = { ...defaultsOf(options, path), ...options };
  const isAutomatic = options.jsx === JsxEmit.ReactJSX || options.jsx === JsxEmit.ReactJSXDev;
  const jsx = isAutomatic ? "react-jsx" : options.jsx === JsxEmit.React ? "react" : undefined;
  return {
    experimentalDecorators,
    useDefineForClassFields,
    verbatimModuleSyntax,
    jsx,
    jsxFactory,
    jsxFragmentFactory,
    jsxImportSource,
  };
}
