import { expect, test } from "vitest";
import { JournalWriter } from "../../src/runner/worker/journal-writer.js";

/** How many writes the second of two cases costs, if each makes so many draws in a millisecond. */
function writesFor(draws) {
  let writes = 0;
  const journal = new JournalWriter(() => writes++);
  const t = { status: "passed", source: { length: 0, since: () => new Float64Array() } };
  journal.begin(10_000, false);
  for (const time of [1, 2]) {
    writes = 0;
    for (let i = 0; i < draws; i++) journal.onInput(t);
    journal.onEnd(t, time);
  }
  return writes;
}

test("a slow case is noted, but not one that is slow only for its many draws", () => {
  expect(writesFor(1)).toBeGreaterThan(0);
  expect(writesFor(100)).toBe(0);
});
