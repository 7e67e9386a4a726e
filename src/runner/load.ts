import { plainError } from "../lib/show/error.js";
import type { Work } from "./pool/errand.js";
import type { Response } from "./pool/lane.js";
import { Cancelled, type Pool } from "./pool/pool.js";
import { PropertyRun, type Surroundings } from "./property.js";
import type { Listed, Target } from "./protocol.js";
import { isSelected, skipRule } from "./select.js";
import { fallsTo } from "./shard/manifest.js";

/** Loads a file on some worker, and gives its selected properties. `position` is the file's place in the run. */
export async function loadFile(
  around: Surroundings,
  pool: Pool,
  target: Target,
  timeout: number,
  position: number,
): Promise<PropertyRun[]> {
  const opening = { request: { kind: "list", target }, timeout } as const;
  const list: Work<Response<Listed[]>> = async (lane, opened) => {
    const response = (opened ?? (await lane.request(opening))) as Response<Listed[]>;
    return response.casualty?.shared ? list(lane) : response;
  };
  const response = await pool.submit({ target, order: 0, opening }, list).catch((thrown) => {
    if (!(thrown instanceof Cancelled)) throw thrown;
  });
  const listed = response && hear(around, target.file, response, "while loading");
  if (!listed) return [];

  const skips = skipRule(target.file, listed, around);
  return listed
    .filter((each) => isSelected(each, around))
    .map((each, order) => {
      const isOwn = fallsTo(around.options.shard, position + order);
      return new PropertyRun(each, { errand: { target, order }, isSkipped: skips(each), isOwn }, around);
    });
}

/** Passes on what a worker said outside any property, and returns its answer if there was one. */
export function hear<T>(
  around: Surroundings,
  file: string,
  { reply, casualty }: Response<T>,
  when: string,
): T | undefined {
  if (casualty) {
    const what = casualty.kind === "timeout" ? "Timed out" : "Crashed";
    around.complain(file, plainError(`${what} ${when}. ${casualty.cause}`));
    return undefined;
  }
  if (reply.output) around.emit({ type: "output", file, text: reply.output });
  const error = reply.problem?.error ?? reply.stray;
  if (error) around.complain(file, error);
  return reply.value;
}
