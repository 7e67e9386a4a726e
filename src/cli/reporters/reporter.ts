import type { Palette } from "../../lib/value/palette.js";
import type { RunEvent } from "../../runner/events.js";

/** Turns a run's events into text. */
export type Reporter = (event: RunEvent) => void;

/** Where a reporter writes, and how it was asked to. */
export interface ReporterOptions {
  write(text: string): void;
  /** The terminal, if that is where the text goes. */
  terminal?: { columns: number };
  paint: Palette;
  maxLine: number;
  debug: boolean;
  /** The properties are only being listed. */
  listing: boolean;
}
