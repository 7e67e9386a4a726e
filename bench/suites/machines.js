// How short state machines get, and what it costs to judge a history.
import { gen, runProperty } from "proptest";
import { percent, printTable, whole } from "../support/table.js";
import { collections, machines, shrinkMachine } from "../workloads/machines.js";

const HISTORIES = 300;

class OpenCounter {
  total = 0;
  add(n) {
    this.total += n;
  }
  get() {
    return this.total;
  }
}

class ClosedCounter {
  #total = 0;
  add(n) {
    this.#total += n;
  }
  get() {
    return this.#total;
  }
}

/** Processor milliseconds to run and judge one history. Half of the reads are wrong, so that many searches see every order. */
async function timeHistory(Model, concurrency) {
  const before = process.cpuUsage();
  const { runs, status } = await runProperty({ seed: 1, runs: HISTORIES, minSuccess: 1 }, (t) => {
    const real = new OpenCounter();
    const error = t.draw(gen.int(0, 1));
    return t.linearizable({
      real: t.scheduler().wrap({ add: async (n) => real.add(n), get: async () => real.get() - error }),
      model: () => new Model(),
      calls: { add: [gen.int(1, 9)], get: [] },
      weights: { add: 5 },
      steps: { min: 12, max: 12 },
      concurrency,
    });
  });
  if (status !== "passed") throw new Error("No history was linearizable.");
  return (process.cpuUsage(before).user / 1000 / runs).toFixed(1);
}

export default async function ({ seedsFor, select }) {
  const seeds = seedsFor({});
  const rows = select(machines).map(([name, [shortest, actionsOn]]) => [
    name,
    ...Object.values(collections).map((collection) => {
      const ends = Array.from({ length: seeds }, (_, seed) => shrinkMachine(actionsOn, collection, seed));
      const share = (100 * ends.filter(({ steps }) => steps === shortest).length) / seeds;
      return `${percent(share)} (${whole(ends.reduce((sum, { attempts }) => sum + attempts, 0) / seeds)})`;
    }),
  ]);
  const caption = `Of ${seeds} seeds, those that end at the shortest sequence (mean attempts).`;
  printTable("Shrinking state machines", caption, ["failure", ...Object.keys(collections)], rows);

  const times = [];
  for (const [name, Model] of select({ "public fields": OpenCounter, "a private field": ClosedCounter })) {
    times.push([name, await timeHistory(Model, 4), await timeHistory(Model, 12)]);
  }
  printTable("Histories of 12 calls", "Mean milliseconds.", ["model", "concurrency 4", "concurrency 12"], times);
}
