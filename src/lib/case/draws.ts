import { replaying } from "../choice/replay.js";
import type { Drawable, Source } from "../choice/source.js";
import { PLACEHOLDER } from "../gen/func.js";
import { printedOf, StyleTracker } from "./style-tracker.js";
import type { InputKind, Transcript } from "./transcript.js";

/** An "unlisted" draw is no input of its own: it completes a value that was drawn before, or only steers the case. */
export type DrawKind = InputKind | "unlisted";

/** What a body drew, so that its inputs can be made again without running it. */
export class DrawLog {
  readonly draws: { kind: DrawKind; gen: Drawable<unknown>; start: number; label?: string }[] = [];
  /** The source that `rebuild` is using. */
  private rebuilding: Source | undefined = undefined;

  /**
   * A generator that the body wrote may call the body's own generated function, which knows its answers by the time the
   * inputs are made again. The call's choices must still be taken, and entered in the new function.
   */
  reuse(gen: Drawable<unknown>, start: number): void {
    if (this.rebuilding?.length === start) this.rebuilding.draw(gen);
  }

  rebuild(
    drawArguments: (source: Source) => unknown[],
    choices: readonly number[],
    transcript?: Transcript,
  ): unknown[] {
    const inputs: unknown[] = [];
    const source = replaying(choices, { observer: transcript && new StyleTracker(transcript) });
    this.rebuilding = source;
    try {
      for (const value of drawArguments(source)) {
        transcript?.input("argument", printedOf(source, value, inputs.length));
        inputs.push(value);
      }
      for (const { kind, gen, start, label } of this.draws) {
        // Passes over the choices that no draw made, such as the "one more step?" of a state machine.
        while (source.length < start) source.record(PLACEHOLDER, choices[source.length]);
        const value = source.draw(gen);
        if (kind === "unlisted") continue;
        inputs.push(value);
        transcript?.input(kind, printedOf(source, value), label);
      }
    } catch {
      // A generator that throws has already failed the case; the inputs before it are all there are.
    }
    this.rebuilding = undefined;
    source.reset();
    return inputs;
  }
}
