import { statSync } from "node:fs";
import { isFatal, withInputs } from "../../lib/case/fault.js";
import type { CaseReport, Failure } from "../../lib/engine/result.js";
import type { TraceJob, TraceResult } from "../../lib/engine/trace.js";
import { TracedBundle } from "../bundle/probes/traced-bundle.js";
import { Connection } from "../pool/connection.js";
import { Cancelled, type Pool } from "../pool/pool.js";
import type { Listed, Target } from "../worker/protocol.js";
import type { RunOptions } from "./options.js";

/** A counterexample that took longer than this is not run again. */
const SLOW_MS = 250;
const CASE_TIMEOUT_MS = 1000;
const MAX_OTHER_CASES = 100;
/** Tracing a bundle takes about a second for each megabyte. */
const MAX_BUNDLE_BYTES = 4 * 2 ** 20;

/** A failure of a property, with the last report of its case. */
export interface Traceable {
  listed: Listed;
  failure: Failure;
  report: CaseReport;
}

/**
 * Gives failures their `expression` and `suspects`, from a traced copy of their bundle. That loads a file once more, so
 * it waits until the file has ended. Nothing that it meets, not even a crash, bears on a verdict.
 */
export class FailureTracing {
  private readonly bundles = new Map<string, TracedBundle | undefined>();

  constructor(
    private readonly root: string,
    private readonly options: RunOptions,
  ) {}

  async explain(failures: readonly Traceable[], pool: Pool, target: Target): Promise<void> {
    // A debugger and a count of coverage would see the second copy of the code.
    if (this.options.debugging || process.env.NODE_V8_COVERAGE) return;
    const wanted = failures.filter(isWorthTracing);
    const bundle = wanted.length > 0 && this.bundleOf(target.bundle.url);
    if (!bundle) return;
    const traced = { ...target, bundle: { ...target.bundle, url: bundle.url }, isTraced: true, detailed: false };
    let connection: Connection | undefined;
    const send = async (name: string, job: TraceJob): Promise<TraceResult | undefined> => {
      if (!connection?.isReady) connection = Connection.open(pool, traced);
      const { reply, crash } = await connection.send({ name, job, careful: false });
      // Another case may have been the one to hang.
      return crash && job.others > 0 ? send(name, { ...job, others: 0 }) : (reply?.value as TraceResult | undefined);
    };
    try {
      for (const each of wanted) {
        const result = await send(each.listed.name, this.jobFor(each));
        if (!result) continue;
        each.failure.expression = unlessUnreadable(() => bundle.expression(result, each.failure.inputs));
        each.failure.suspects = unlessUnreadable(() => bundle.suspects(result));
      }
    } catch (thrown) {
      if (!(thrown instanceof Cancelled)) throw thrown;
    }
    connection?.release();
  }

  private jobFor({ listed, report }: Traceable): TraceJob {
    const { cases } = this.options;
    const isReplay = typeof cases === "object" || cases === "saved";
    return {
      kind: "trace",
      case: report.case,
      signature: withInputs(report.signature, report.inputs) as TraceJob["signature"],
      others: isReplay ? 0 : Math.min(listed.settings.runs, MAX_OTHER_CASES),
      timeout: CASE_TIMEOUT_MS,
    };
  }

  private bundleOf(url: string): TracedBundle | undefined {
    const make = (): TracedBundle | undefined =>
      statSync(new URL(url)).size > MAX_BUNDLE_BYTES ? undefined : new TracedBundle(url, this.root);
    if (!this.bundles.has(url)) this.bundles.set(url, unlessUnreadable(make));
    return this.bundles.get(url);
  }
}

function isWorthTracing({ listed, failure, report: { signature, durationMs = Infinity } }: Traceable): boolean {
  const isOrdinary = (signature?.kind === "returned" || signature?.kind === "threw") && !isFatal(signature);
  return isOrdinary && !failure.flaky && durationMs <= SLOW_MS && listed.settings.shrink === true && !listed.hasSetup;
}

/** Code may have syntax that acorn does not know, and a source may be gone by now. */
function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SyntaxError || (error as NodeJS.ErrnoException).syscall) return undefined;
    throw error;
  }
}
