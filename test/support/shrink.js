import { gen } from "proptest";
import { run } from "../../src/lib/base/task.js";
import { replaying } from "../../src/lib/choice/replay.js";
import { PASSES } from "../../src/lib/shrink/passes/index.js";
import { Shrinker } from "../../src/lib/shrink/shrinker.js";

/** Shrinks given choices. With `isFatal` it starts again after each failure, as the runner has to. */
export function shrinkFrom(choices, generator, holds, { passes = PASSES, ...budget } = {}) {
  const tally = { calls: 0, failures: 0 };
  const KILLED = Symbol();
  for (let best = choices; ; ) {
    const prepare = (source) => {
      const value = source.draw(generator);
      return {
        // biome-ignore lint/correctness/useYield: a task that has nothing to wait for
        *run() {
          tally.calls++;
          if (holds(value)) return "passed";
          tally.failures++;
          if (!budget.isFatal) return "failed";
          best = source.choices();
          throw KILLED;
        },
        accept() {
          best = source.choices();
        },
      };
    };
    try {
      const shrinker = new Shrinker(prepare, { maxAttempts: 5000, maxMs: Number.POSITIVE_INFINITY, ...budget });
      const stopped = run(shrinker.shrink(best, passes));
      return { ...tally, stopped, value: replaying(best).draw(generator) };
    } catch (thrown) {
      if (thrown !== KILLED) throw thrown;
    }
  }
}

export const noise = (length) => Array.from({ length }, (_, i) => ((i + 1) * 7919) % 100_003);
export const listed = (values) => [...values.flatMap((value) => [1, value]), 0];
export const sized = gen.int(0, 10_000).flatMap((n) => gen.array(gen.int(), { min: n, max: n }));
