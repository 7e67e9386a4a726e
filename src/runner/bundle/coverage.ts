import { readFileSync } from "node:fs";
import type { Profiler } from "node:inspector";
import { fileURLToPath } from "node:url";
import { eachMapping, TraceMap } from "@jridgewell/trace-mapping";
import { lineStartsOf } from "../project/text.js";

type Range = Profiler.CoverageRange;

/** A token of the bundle, with its offset there and in its source. */
interface Token {
  at: number;
  source: Source;
  origin: number;
}

interface Source {
  url: string;
  text: string;
  lineStarts: number[];
  /** The offsets of its tokens, in order. */
  origins: number[];
}

/** The line that opens the function around a module's statements. node/module-wrappers.ts writes it. */
const MODULE_HEAD = / {2}name: "(?:[^"\\]|\\.)*", ""/y;

/** Turns V8's counts for a bundle into those that it would have given for the source files. */
export class BundleCoverage {
  private readonly code: string;
  private readonly tokens: Token[] = [];

  constructor(url: string) {
    const path = fileURLToPath(url);
    this.code = readFileSync(path, "utf8");
    const map = new TraceMap(readFileSync(`${path}.map`, "utf8"), url);
    const sources = new Map(map.resolvedSources.map((each) => [each, readSource(each)]));
    const lineStarts = lineStartsOf(this.code);
    eachMapping(map, ({ generatedLine, generatedColumn, source: name, originalLine, originalColumn }) => {
      const source = sources.get(name as string);
      if (!source || originalLine === null) return;
      const origin = source.lineStarts[originalLine - 1] + originalColumn;
      // esbuild maps a statement from before its indentation, and starts any other line with the mapping before.
      if (generatedColumn === 0 && origin === this.tokens.at(-1)?.origin) return;
      let at = lineStarts[generatedLine - 1] + generatedColumn;
      while (this.code[at] === " ") at++;
      this.tokens.push({ at, source, origin });
      source.origins.push(origin);
    });
    for (const source of sources.values()) source?.origins.sort((a, b) => a - b);
  }

  inSources(functions: readonly Profiler.FunctionCoverage[]): Profiler.ScriptCoverage[] {
    const scripts = new Map<Source, Profiler.FunctionCoverage[]>();
    for (const { functionName, isBlockCoverage, ranges } of functions) {
      const [whole, ...blocks] = ranges;
      const source = this.sourceOfModule(whole);
      const root = source ? { ...whole, source, startOffset: 0, endOffset: source.text.length } : this.place(whole);
      if (!root) continue;
      const placed = blocks.flatMap((block) => this.place(block) ?? []).filter((each) => each.source === root.source);
      if (!scripts.has(root.source)) scripts.set(root.source, []);
      scripts
        .get(root.source)
        ?.push({ functionName: source ? "" : functionName, isBlockCoverage, ranges: nested([root, ...placed]) });
    }
    return Array.from(scripts, ([{ url }, own], i) => ({ scriptId: String(i), url, functions: own.sort(outerFirst) }));
  }

  /** If this is the function around a module's statements, it counts for the whole file. */
  private sourceOfModule({ startOffset, endOffset }: Range): Source | undefined {
    MODULE_HEAD.lastIndex = this.code.lastIndexOf("\n", startOffset) + 1;
    if (!MODULE_HEAD.test(this.code)) return undefined;
    // One that has only functions has no token inside, and they come just before it.
    const last = this.tokens[firstFrom(this.tokens, endOffset, ({ at }) => at) - 1];
    return last?.at > this.code.lastIndexOf("\n\n// ", startOffset) ? last.source : undefined;
  }

  /** Nothing for code that the bundler added. */
  private place({ startOffset, endOffset, count }: Range): (Range & { source: Source }) | undefined {
    const [from, to] = [startOffset, endOffset].map((offset) => firstFrom(this.tokens, offset, ({ at }) => at));
    const [first, last] = [this.tokens[from], this.tokens[to - 1]];
    if (from === to || startOffset < this.code.indexOf("\n") || first.source !== last.source) return undefined;
    const { text, origins } = first.source;
    // A tool gives a line the count of a range only if that holds all of it, and the map has only the starts of tokens.
    const lineStart = text.lastIndexOf("\n", first.origin) + 1;
    const start = /^[\s?:&|]*$/.test(text.slice(lineStart, first.origin)) ? lineStart : first.origin;
    const next = origins[firstFrom(origins, last.origin + 1, (origin) => origin)] ?? text.length;
    const end = last.origin + text.slice(last.origin, next).search(/\r?\n|$/);
    return start < end ? { source: first.source, startOffset: start, endOffset: end, count } : undefined;
  }
}

/** Nothing for a module that the bundler made up, or that is not code. */
function readSource(url: string): Source | undefined {
  if (!/^file:.*\.([cm]?[jt]s|[jt]sx)$/.test(url)) return undefined;
  try {
    const text = readFileSync(fileURLToPath(url), "utf8");
    return { url, text, lineStarts: lineStartsOf(text), origins: [] };
  } catch {
    return undefined;
  }
}

/** Tools need each range of a function to lie within those that it begins in. */
function nested([root, ...blocks]: readonly Range[]): Range[] {
  const { startOffset, endOffset, count } = root;
  const ranges = [{ startOffset, endOffset, count }];
  const open = [...ranges];
  for (const { startOffset, endOffset, count } of blocks.toSorted(byPlace)) {
    if (startOffset < root.startOffset || startOffset >= root.endOffset) continue;
    while (open[0].endOffset <= startOffset) open.shift();
    open.unshift({ startOffset, endOffset: Math.min(endOffset, open[0].endOffset), count });
    ranges.push(open[0]);
  }
  return ranges;
}

function byPlace(a: Range, b: Range): number {
  return a.startOffset - b.startOffset || b.endOffset - a.endOffset;
}

function outerFirst(a: Profiler.FunctionCoverage, b: Profiler.FunctionCoverage): number {
  return byPlace(a.ranges[0], b.ranges[0]);
}

/** The index of the first of some sorted items whose key is at least `least`. */
function firstFrom<T>(items: readonly T[], least: number, keyOf: (item: T) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (keyOf(items[middle]) < least) low = middle + 1;
    else high = middle;
  }
  return low;
}
