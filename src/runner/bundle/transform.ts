/** How a module's text is to be parsed. */
export type Syntax = "ts" | "tsx" | "js" | "jsx";

/** One of the project's own modules, decoded, and as the transforms before this one left it. */
export interface SourceModule {
  /** Absolute, with no symbolic link. */
  path: string;
  text: string;
  syntax: Syntax;
}

/** A place in the text that a transform was given. Both count from 1. */
export interface Place {
  line: number;
  column: number;
}

export interface Transformed {
  /** The new text. Without a `map`, all that was there must stay on its line. */
  text?: string;
  /** A source map, as JSON, from the new text to the text that was given. */
  map?: string;
  /** Only if the new text has another syntax. */
  syntax?: Syntax;
  /** Any one of these keeps the files that import this module from running. */
  errors?: ({ message: string } & Place)[];
  /** Other files that the result depends on, as absolute paths. `--watch` watches them too. */
  inputs?: readonly string[];
  /** Whether the module computes what it imports. */
  computesImports?: boolean;
}

/**
 * Rewrites a module before it is bundled, or returns nothing to leave it alone. It is called for every module
 * of every run, so it should look at the text before it loads or parses anything.
 */
export type Transform = (module: SourceModule) => Transformed | undefined | Promise<Transformed | undefined>;

/** A module of a few words, in a form that esbuild can import and bundle. */
export function inlineModule(code: string): string {
  return JSON.stringify(`data:text/javascript,${encodeURIComponent(code)}`);
}

/** The comment that carries a source map. It is put together here, or tools would take it for the map of this file. */
export function inlineMap(json: string): string {
  return ["//#", `sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString("base64")}`].join(" ");
}
