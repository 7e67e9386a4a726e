import { check, gen, runProperty } from "proptest";
import { describe, expect, test, vi } from "vitest";
import { weigh } from "../../src/lib/case/statistics/coverage.js";
import { LabelCounts } from "../../src/lib/case/statistics/label-counts.js";
import { formatStatistics } from "../../src/lib/report/statistics.js";
import { PLAIN } from "../../src/lib/value/palette.js";

const digit = gen.int(0, 9);
const counts = ({ rows }) => rows.map(({ label, count }) => [label, count]);

/** A sampled run whose body gets the number of its case, so that rates are known exactly. */
function numbered(settings, body) {
  let i = 0;
  return runProperty({ seed: 1, ...settings }, gen.int(), (_, t) => body(i++, t));
}

describe("labels", () => {
  test("are counted once a case, tables once an entry, and discarded cases not at all", () => {
    const { statistics } = runProperty(gen.int(0, 10), (n, t) => {
      t.tabulate("bits", [...n.toString(2)]);
      t.label("any");
      t.label("any");
      t.classify(n < 3, "small");
      t.classify(false, "never");
      t.collect(n < 5 ? [1] : "1");
      t.assume(n < 10);
    });
    expect(formatStatistics(statistics, PLAIN).split("\n")).toEqual([
      "100.0% ██████████ any",
      " 30.0% ███        small",
      "  0.0%            never",
      "Collected:",
      '   50.0% █████      "1"',
      "   50.0% █████      [1]",
      "bits (26 entries):",
      "   57.7% █████▉     1",
      "   42.3% ████▎      0",
    ]);
    expect(statistics[0].rows[1]).toEqual({ label: "small", count: 3, percent: 30 });
  });

  test("leave no trace where none is used", () => {
    expect(runProperty(digit, () => true)).not.toHaveProperty("statistics");
  });

  test("may be any string", () => {
    const names = ["__proto__", "constructor", "labels", ""];
    const { statistics, warnings } = runProperty(gen.pick(names), (name, t) => {
      t.label(name);
      t.tabulate(name, name);
      t.coverTable(name, { [name]: 100 });
    });
    expect(counts(statistics[0]).sort()).toEqual(names.map((name) => [name, 1]).sort());
    expect(statistics.slice(1).map(counts)).toEqual(names.map((name) => [[name, 1]]));
    expect(warnings).toEqual([]);
  });

  test("take bounded memory, and the rest are counted", () => {
    const { statistics } = numbered({ runs: 20_000 }, (i, t) => {
      t.label(i % 2 ? "odd" : `case ${i}`);
      t.cover(10, i % 4 === 0, "a long name that sorts after all the others");
    });
    const [{ rows, others }] = statistics;
    expect([rows.length, rows[0].count, rows[1].count, others]).toEqual([1001, 10_000, 5000, 9001]);
    expect(formatStatistics(statistics, PLAIN).split("\n").at(-1)).toMatch(/49\.9% +over 981 others/);
  });

  test("add up to the same however the cases are divided", () => {
    const labels = gen.int(0, 5000).sample(12_000, 1);
    const tally = (part) => {
      const labels = new LabelCounts();
      for (const n of part) labels.addCase([{ kind: "labels", label: String(n), occurred: true }]);
      return labels.tally();
    };
    const parts = [labels.slice(0, 100), labels.slice(100, 7000), labels.slice(7000)].map(tally);
    const [whole] = tally(labels);
    expect(parts.reduce((labels, part) => labels.absorb(part), new LabelCounts()).tally()).toEqual([whole]);
    expect(whole.rows.filter(({ label, count }) => count !== labels.filter((n) => n === +label).length)).toEqual([]);
  });

  test.each([
    [(t) => t.label(1), "t.label: a label must be a string, not 1"],
    [(t) => t.classify("name", true), "t.classify: a label must be a string, not true"],
    [(t) => t.cover(101, true, "a"), "from 0 to 100, not 101"],
    [(t) => t.coverTable("a", new Map([["b", 5]])), "takes { label: percent }"],
    [(t, i) => t.tabulate(`table ${i}`, "a"), "at most 1,000 tables"],
    [(t, i) => t.cover(1, true, `case ${i}`), "at most 1,000 coverage requirements"],
  ])("refuse misuse: %#", (misuse, message) => {
    expect(() => numbered({ runs: 2000 }, (i, t) => misuse(t, i))).toThrow(message);
  });
});

describe("coverage", () => {
  const covering = (percent, every) => (i, t) => t.cover(percent, i % every === 0, "hit");
  const checkCoverage = true;

  test("that is unmet is a warning", () => {
    const warning = 'Insufficient coverage: "hit" is 10.0% of 1,000 cases, but 30% is required.';
    expect(numbered({}, covering(30, 10))).toMatchObject({ status: "passed", warnings: [warning] });
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    check(digit, covering(30, 10));
    expect(warn).toHaveBeenCalledExactlyOnceWith(warning.replace("1,000", "10"));
    warn.mockRestore();
  });

  test("is decided at once when it is plain, and takes more cases when it is close", () => {
    const verdict = (percent) => {
      const { status, runs, warnings } = numbered({ checkCoverage }, covering(percent, 10));
      return [status, runs, warnings.length];
    };
    expect([50, 1, 0].map(verdict)).toEqual([
      ["failed", 1000, 0],
      ["passed", 1000, 0],
      ["passed", 1000, 0],
    ]);
    expect([12, 10].map(verdict)).toEqual([
      ["failed", 16_000, 0],
      ["passed", 64_000, 0],
    ]);
  });

  test("takes fewer cases with less certainty or more tolerance, and refuses values that mean nothing", () => {
    const runsWith = (checkCoverage) => numbered({ checkCoverage }, covering(10, 10)).runs;
    expect([{ certainty: 100 }, { tolerance: 0.5 }].map(runsWith)).toEqual([16_000, 2000]);
    for (const wrong of [{ certainty: 0.99 }, { tolerance: 1 }, { tolerance: "0.5" }, { certainly: 10 }, []]) {
      expect(() => runsWith(wrong)).toThrow(/"checkCoverage" must be true, false or \{ certainty, tolerance \}/);
    }
  });

  test("is exact in a proof", () => {
    const verdict = (percent) => runProperty({ checkCoverage }, gen.int(0, 2), covering(percent, 3));
    expect(verdict(100 / 3)).toMatchObject({ status: "proved", runs: 3 });
    expect(verdict(33.4)).toMatchObject({ status: "failed", runs: 3 });
    expect(verdict(33.4).report).toContain('"hit" is 33.3% of 3 cases, but 33.4% is required.');
  });

  test("of a table is a share of its entries, and an empty table meets nothing", () => {
    const table = (name, percents) => (_, t) => {
      t.tabulate("ops", ["get", "get", "get", "put"]);
      t.coverTable(name, percents);
    };
    const run = (...args) => numbered({ checkCoverage }, table(...args));
    expect(run("ops", { get: 60, put: 20 }).status).toBe("passed");
    expect(run("ops", { put: 50 }).report).toContain('"put" is 25.0% of 4,000 entries in "ops"');
    expect(run("ops", { delete: 5 }).status).toBe("failed");
    expect(run("opps", { put: 5 }).report).toContain('0 entries in "opps"');
  });

  test("raises no false alarm when the entries of a case go together", () => {
    const { status } = numbered({ checkCoverage, runs: 4 }, (i, t) => {
      t.tabulate("ops", new Array(100).fill(i % 8 < 4 ? "get" : "put"));
      t.coverTable("ops", { put: 30 });
    });
    expect(status).toBe("passed");
  });

  test("adds cases that can fail, but that use up no allowance", () => {
    const close = (settings, body) =>
      numbered({ checkCoverage, runs: 100, ...settings }, (i, t) => covering(20, 4)(i, t) ?? body(i, t));
    expect(close({}, (i) => i < 150)).toMatchObject({ status: "failed", runs: 151 });
    expect(close({ maxFailure: 20 }, (i) => i % 10 !== 1).status).toBe("passed");
    expect(close({ maxDiscardRatio: 1 }, (i, t) => t.assume(i % 4 !== 1)).status).toBe("passed");
  });

  test.each([0.5, 5, 50, 99])("of exactly %d percent has a false alarm less than once in a billion", (percent) => {
    const p = percent / 100;
    let risk = 0;
    for (let round = 0, total = 100; round < 12; round++, total *= 2) {
      // Sums the binomial probabilities of the counts that would be called unmet.
      let logChance = total * Math.log(1 - p);
      for (let hits = 0; ; hits++) {
        const requirement = { table: { kind: "labels" }, percent, hits, total };
        if (weigh(requirement, { runs: total, round, requirements: 1 }) !== "unmet") break;
        risk += Math.exp(logChance);
        logChance += Math.log(((total - hits) / (hits + 1)) * (p / (1 - p)));
      }
    }
    expect(risk).toBeLessThan(1e-9);
    expect(risk).toBeGreaterThan(1e-15);
  });
});
