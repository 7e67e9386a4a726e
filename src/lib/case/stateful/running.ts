import type { CurrentCase } from "../../base/current.js";
import type { Discard } from "../../choice/discard.js";
import type { Drawable, Source } from "../../choice/source.js";
import type { Fault } from "../fault.js";
import type { InputKind, Transcript } from "../transcript.js";

/** What a state machine or a scheduler needs of the case that it runs in. */
export interface RunningCase extends CurrentCase {
  readonly source: Source;
  readonly options: { beforeDraw?(size: number, label?: string): void };
  discarded: Discard | undefined;
  readonly interruption: unknown;
  readonly status: "passed" | "failed" | "discarded";
  readonly aborted: boolean;
  readonly ended: boolean;
  readonly transcript: Transcript | undefined;
  /** Takes note of a value that `gen` makes from the choices since `start`. */
  noteInput(kind: InputKind, gen: Drawable<unknown>, start: number, value: unknown): void;
  caught(thrown: unknown): void;
  fail(fault: Fault): void;
}
