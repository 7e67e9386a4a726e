import type { Plugin } from "esbuild";
import type { Token } from "../../../lib/choice/token.js";
import type { PlainSettings } from "../../../lib/engine/settings.js";
import type { ErrorReport } from "../../../lib/value/error.js";
import type { Bundle } from "../../bundle/bundle.js";
import type { RunEvent } from "../../events.js";
import type { Pool } from "../../pool/pool.js";

export interface DiffOptions {
  /** As in git, a word that is no revision may be the first of the paths. */
  revision?: string;
  allowIo: boolean;
}

/** What the mode needs of the run that it is a part of. */
export interface DiffContext extends DiffOptions {
  root: string;
  cwd: string;
  scratch: string;
  paths: readonly string[];
  grep?: RegExp;
  token?: Token;
  seed: number;
  overrides: Partial<PlainSettings>;
  /** That of the config. */
  size?: number;
  setupFiles: readonly string[];
  pool: Pool;
  workers: number;
  bundle(paths: readonly string[], plugin: Plugin): Promise<Bundle[]>;
  emit(event: RunEvent): void;
  warn(message: string): void;
  complain(file: string, error: ErrorReport, name?: string): void;
}
