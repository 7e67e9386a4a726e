import { gen } from "proptest";
import { expect, test } from "vitest";
import { distributionOf, scalarOf } from "../../src/lib/case/statistics/distribution.js";

const of = (values) => distributionOf(values.map((value) => ({ size: 1, scalar: scalarOf(value, () => false) })));

test("every value is counted once, in a bin that holds it, whatever the range", () => {
  const near = (n) => gen.int(0, 30).map((steps) => n * (1 + steps * 2 ** -52));
  const kinds = [gen.float(), gen.int(), gen.int(-99, 999), gen.bigint(), gen.date(), near(1), near(1e300), near(1e16)];
  const extremes = [[5e-324, 1e-323], [-Number.MAX_VALUE, Number.MAX_VALUE], [0.5], [0, -0]];
  const samples = kinds.flatMap((kind) => [1, 2, 3, 10, 100].map((length) => kind.sample(length, length)));
  for (const values of [...samples, ...extremes]) {
    const { scale, others } = JSON.parse(JSON.stringify(of(values)));
    const bins = scale?.bins ?? [];
    expect([...bins, ...others].reduce((sum, row) => sum + row.at(-1), 0)).toBe(values.length);
    expect(bins.length).toBeLessThan(20);
    for (const [from, to, cases] of bins) {
      expect(cases, `${from} to ${to}`).toBeLessThanOrEqual(
        values.filter((n) => from <= Number(n) && Number(n) <= to).length,
      );
    }
  }
});

test("dates fall into years, without those at the ends of time", () => {
  const years = Array.from({ length: 8 }, (_, i) => new Date(Date.UTC(2020 + i, 5)));
  const { scale, others } = of([...years, new Date(8.64e15), new Date(Number.NaN)]);
  expect(scale.bins.map(([from, , cases]) => [from, cases])).toEqual(years.map((_, i) => [Date.UTC(2020 + i), 1]));
  expect(others.map(([name]) => name)).toEqual(["Invalid Date", "far later"]);
});
