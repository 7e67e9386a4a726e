import type { Token } from "../../lib/choice/token.js";
import type { Config } from "../../lib/config.js";
import type { PlainSettings } from "../../lib/engine/settings.js";
import type { Shard } from "../../lib/engine/share.js";
import type { Bundle } from "../bundle/bundle.js";
import type { Debugging } from "../bundle/settings.js";
import type { DiffOptions } from "../modes/diff/context.js";

/** Lets `--watch` narrow a run. */
interface Selector {
  /** Which of the files found to run, in order. */
  select(found: readonly string[], configInputs: readonly string[]): string[];
  learn(bundle: Bundle): void;
}

/** What a run is asked to do. */
export interface RunOptions extends Pick<Config, "workers" | "pool" | "maxMemory"> {
  cwd: string;
  paths: readonly string[];
  /** From flags and variables. They outrank every other setting. */
  overrides: Partial<PlainSettings>;
  grep?: RegExp;
  /**
   * - "normal": saved failures, then new cases; failures are saved
   * - "saved": saved failures only
   * - "repeat": new cases only, and nothing is written
   * - "list": nothing
   * - a token: that one case
   */
  cases: "normal" | "saved" | "repeat" | "list" | Token;
  prove: boolean;
  /** How many milliseconds of fuzzing take the place of the random cases. */
  fuzz?: number;
  /** Compares the exports in `paths` with those of a revision, in place of running property files. */
  diff?: DiffOptions;
  shard?: Shard;
  bail: boolean;
  /** Whether the files that the config does not place run in a browser. */
  browser: boolean;
  typecheck: boolean;
  debugging?: Debugging;
  selector?: Selector;
  forbidOnly: boolean;
  /** Whether to send an event for every case and shrink step. */
  detailed: boolean;
  /** Whether to measure a sample of each property's inputs. */
  profiled?: boolean;
  /** Interrupts the run, which then waits a moment for its `afterAll` hooks. */
  signal: AbortSignal;
  /** Ends that wait. */
  secondSignal?: AbortSignal;
}
