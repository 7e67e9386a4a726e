import { describe, expect, test } from "vitest";
import { collections, machines, shrinkMachine } from "../../bench/workloads/machines.js";

const SEEDS = Number(process.env.SHRINK_SEEDS ?? 2);

describe.each(Object.entries(collections))("with %s", (_, collection) => {
  test.each(Object.entries(machines))("%s ends at its shortest sequence", (_, [shortest, actionsOn]) => {
    const lengths = Array.from({ length: SEEDS }, (_, seed) => shrinkMachine(actionsOn, collection, seed).steps);
    expect(lengths).toEqual(Array(SEEDS).fill(shortest));
  });
});
