import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { TraceMap } from "@jridgewell/trace-mapping";
import type { AnyNode } from "acorn";
import type { Failure } from "../../../lib/engine/result.js";
import type { TraceResult } from "../../../lib/engine/trace.js";
import { clip } from "../../../lib/value/text.js";
import { portablePath } from "../../project/root.js";
import { readBundle } from "./read-bundle.js";
import { originOf, writtenText } from "./source-text.js";
import { addTracing, type Site } from "./tracing.js";

/** So that a report fits a screen. */
const MAX = { parts: 8, lines: 5, blocks: 3, text: 200 };

/** A copy of a bundle with probes that trace a failure. It tells what their findings mean in the sources. */
export class TracedBundle {
  readonly url: string;
  private readonly sites: Site[];
  private readonly map: TraceMap;

  constructor(
    url: string,
    private readonly root: string,
  ) {
    const { path, text, map, isOwn } = readBundle(url, root);
    const { code, sites } = addTracing(text, isOwn);
    const copy = path.replace(/\.mjs$/, ".trace$&");
    writeFileSync(copy, code);
    [this.url, this.sites, this.map] = [pathToFileURL(copy).href, sites, map];
  }

  /** A variable that only hands one of the `inputs` to a call is left out, since the report shows it already. */
  expression({ parts }: TraceResult, inputs: readonly string[]): Failure["expression"] {
    const values = this.lastValues(parts);
    const truths = [...values].flatMap(([{ node }, value]) => (value === "true" ? node : []));
    const rank = ({ node, depth = 0 }: Site): number =>
      depth + (depth > 1 && truths.some((truth) => truth !== node && isWithin(node, truth)) ? values.size : 0);
    const sites = [...values.keys()].sort((a, b) => rank(a) - rank(b));
    if (sites[0]?.depth !== 0 || (sites.length === 1 && sites[0].node.type === "Identifier")) return undefined;

    const shown = new Map<string, { site: Site; text: string; value: string }>();
    for (const site of sites) {
      const [text, value] = [writtenText(this.map, site.node), values.get(site) as string];
      if (!text && site.depth === 0) return undefined;
      if (!text) continue;
      const isKnown = text === value || (site.role === "given" && inputs.includes(value));
      if (!isKnown && !shown.has(`${text} = ${value}`)) shown.set(`${text} = ${value}`, { site, text, value });
      if (shown.size === MAX.parts) break;
    }
    return [...shown.values()]
      .sort((a, b) => this.sites.indexOf(a.site) - this.sites.indexOf(b.site))
      .map(({ text, value }) => ({ text: clip(text, MAX.text), value }));
  }

  /** If the lines are many, the first of each block stands for it. If the blocks are many too, there is no answer. */
  suspects({ suspects }: TraceResult): Failure["suspects"] {
    const sites = suspects.map((site) => this.sites[site]);
    const firsts = [...new Map(sites.toReversed().map((site) => [site.block, site])).values()];
    if (firsts.length > MAX.lines * MAX.blocks) return undefined;
    const [all, heads] = [sites, sites.filter((site) => firsts.includes(site))].map((some) => this.linesOf(some));
    if (all.length <= MAX.lines) return all.length > 0 ? all : undefined;
    return heads.length <= MAX.blocks ? heads : undefined;
  }

  /** Of the elements that `every` tested, only the one that failed is kept. */
  private lastValues(parts: TraceResult["parts"]): Map<Site, string> {
    const values = new Map<Site, string>();
    for (const { site: index, value } of parts) {
      const site = this.sites[index];
      if (value === undefined) values.delete(site);
      else values.set(site, value);
      if (site.role === "test" && value !== "false")
        for (const each of values.keys()) if (isWithin(each.node, site.node)) values.delete(each);
    }
    return values;
  }

  private linesOf(sites: readonly Site[]): NonNullable<Failure["suspects"]> {
    const origins = sites.flatMap(({ node }) => originOf(this.map, node, "start") ?? []);
    const distinct = new Map(origins.map((origin) => [`${origin.path}:${origin.line}`, origin]));
    return Array.from(distinct.values(), ({ path, line, lines }) => ({
      file: portablePath(this.root, path),
      line,
      text: clip(lines[line - 1].trim(), MAX.text),
    }));
  }
}

function isWithin(inner: AnyNode, outer: AnyNode): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}
