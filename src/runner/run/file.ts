import { plainError } from "../../lib/value/error.js";
import { fallsTo } from "../modes/shard/manifest.js";
import type { HeadStart } from "../opening.js";
import type { Work } from "../pool/errand.js";
import type { Response, WorkerCrash } from "../pool/lane.js";
import { Cancelled, type Pool } from "../pool/pool.js";
import type { Listed, Target } from "../worker/protocol.js";
import { type Placement, PropertyRun, type RunContext } from "./property.js";
import { isSelected, skipRule } from "./select.js";

/** Loads a file on some worker, and gives its selected properties. `position` is the file's place in the run. */
export async function loadFile(
  around: RunContext,
  pool: Pool,
  target: Target,
  timeout: number,
  position: number,
): Promise<PropertyRun[]> {
  const { file } = target;
  const request = { kind: "list", target } as const;
  /** A death in a head start, which is the doing of one of the properties. */
  let mishap: WorkerCrash | undefined;
  const list: Work<Response<Listed[]>> = async (lane, sent) => {
    const response = (sent ?? (await lane.request({ request, timeout }))) as Response<Listed[]>;
    const { casualty } = response;
    if (sent && casualty?.entry.property) mishap = casualty;
    return casualty?.shared || (casualty && casualty === mishap) ? list(lane) : response;
  };
  const listing = { request: { ...request, headStart: headStartFor(file, around) }, timeout };
  const onStart = (): void => around.emit({ type: "busy", file });
  const response = await pool.submit({ target, order: 0, listing, onStart }, list).catch((thrown) => {
    if (!(thrown instanceof Cancelled)) throw thrown;
  });
  const listed = response && hear(around, file, response, "while loading");
  if (!listed) return [];

  const skips = skipRule(file, listed, around);
  const opened = new Map<string, Placement["opened"]>(
    response.reply?.openings?.map(([name, reply]) => [name, { reply }]),
  );
  if (mishap && !mishap.shared) {
    const culprit = listed[mishap.entry.property - 1];
    if (culprit && !skips(culprit)) opened.set(culprit.name, { casualty: mishap });
    else hear(around, file, { casualty: mishap }, "in a property that the file did not declare again");
  }
  return listed
    .filter((each) => isSelected(each, around))
    .map((each, order) => {
      const isOwn = fallsTo(around.options.shard, position + order);
      const placement = { errand: { target, order }, isSkipped: skips(each), isOwn, opened: opened.get(each.name) };
      return new PropertyRun(each, placement, around);
    });
}

/** A worker may begin on a file by itself if all of its properties are to run here, on new cases alone. */
function headStartFor(file: string, { options, store }: RunContext): HeadStart | undefined {
  const { cases, grep, shard, fuzz, detailed, prove, profiled = false } = options;
  const isAllNew = cases === "repeat" || (cases === "normal" && store.in(file).length === 0);
  return isAllNew && !grep && !shard && fuzz === undefined && !detailed ? { prove, profiled } : undefined;
}

/** Passes on what a worker said outside any property, and returns its answer if there was one. */
export function hear<T>(
  around: RunContext,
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
