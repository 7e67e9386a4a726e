import type { ErrorReport } from "../../lib/value/error.js";
import type { SourceMaps } from "../bundle/source-maps.js";
import type { RunEvent } from "../events.js";
import type { Campaign } from "../modes/fuzz/campaign.js";
import type { SavedFailures } from "../store/saved.js";
import type { RunOptions } from "./options.js";
import type { FailureTracing } from "./trace.js";

/** What the files and properties of a run share. */
export interface RunContext {
  root: string;
  options: RunOptions;
  sources: SourceMaps;
  saved: SavedFailures;
  tracing: FailureTracing;
  /** Under `--fuzz`, that of the environment that is running. */
  campaign: Campaign | undefined;
  emit(event: RunEvent): void;
  warn(message: string): void;
  /** Reports that something could not run. */
  complain(file: string, error: ErrorReport, name?: string): void;
}
