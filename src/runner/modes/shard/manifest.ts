import { join } from "node:path";
import type { Shard } from "../../../lib/engine/share.js";
import { digest } from "../../../lib/value/hash.js";
import type { RunReport } from "../../events.js";
import { readText } from "../../project/text.js";
import type { Listed } from "../../worker/protocol.js";

/** Properties that are not divided are dealt out in turn. */
export function fallsTo(shard: Shard | undefined, position: number): boolean {
  return !shard || position % shard.count === shard.index - 1;
}

/** What a merge needs to see that its shards belong together and leave nothing out. */
export function describeShard(
  root: string,
  options: { shard?: Shard; prove: boolean; cases: unknown },
  files: readonly string[],
  listed: readonly Listed[],
): RunReport["shard"] {
  const { shard, prove, cases } = options;
  if (!shard) return undefined;
  const sources = files.map((file) => [file, sourceOf(join(root, file))]);
  const declared = listed.map(({ site: _, ...property }) => property);
  const fingerprint = digest(JSON.stringify([prove, cases, sources, declared]).normalize(), 2);
  return { ...shard, properties: listed.map(({ file, name }) => ({ file, name })), fingerprint };
}

function sourceOf(path: string): string {
  try {
    return readText(path).replaceAll("\r\n", "\n");
  } catch {
    // The run has reported it already.
    return "";
  }
}
