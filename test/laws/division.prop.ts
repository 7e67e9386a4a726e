import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gen, property, suite, type TestContext, type ValueOf } from "proptest";
import { openReporters } from "../../src/cli/reporters/index.js";
import { run } from "../../src/lib/base/task.js";
import { propertyOf } from "../../src/lib/check.js";
import { Enumeration } from "../../src/lib/choice/enumerate.js";
import { EVERYTHING, halve, type Range } from "../../src/lib/choice/range.js";
import { type JobRunner, localJobs, perform } from "../../src/lib/engine/jobs.js";
import { partition } from "../../src/lib/engine/partition.js";
import { type RunPlan, runPhases } from "../../src/lib/engine/phases.js";
import type { Property } from "../../src/lib/engine/property.js";
import type { Outcome } from "../../src/lib/engine/result.js";
import { type SearchJob, type SearchResult, search } from "../../src/lib/engine/search.js";
import { type Gen, gen as tested } from "../../src/lib/index.js";
import { hash } from "../../src/lib/value/hash.js";
import { exitCodeOf, type RunReport } from "../../src/runner/events.js";
import { fallsTo } from "../../src/runner/modes/shard/manifest.js";
import { mergeReports } from "../../src/runner/modes/shard/merge.js";
import { searchInPieces } from "../../src/runner/pool/divide.js";
import { damage, folderFor, splice, unlessRefused } from "./support.js";

/** A finite domain of any shape: each list is one choice among its members. */
type Tree = null | Tree[];
const tree = gen.recursive<Tree>(gen.constant(null), (self) => gen.array(self, { min: 1, max: 4 }), { maxDepth: 4 });

const pathsIn = (node: Tree): string[] => node?.flatMap((part, i) => pathsIn(part).map((path) => i + path)) ?? [""];

function pathsOf(root: Tree): Gen<string> {
  return tested.custom((draw) => {
    let path = "";
    for (let node = root; node; node = node[Number(path.at(-1))]) path += draw(tested.int(0, node.length - 1));
    return path;
  });
}

suite("ranges", { runs: 300 }, () => {
  property("of random cases are halved with no gap and no overlap", gen.nat(), gen.int({ min: 1 }), (from, count) => {
    const edges = halve({ from: [from], to: [from + count] }, []).flatMap((part) => [...part.from, ...part.to]);
    const middle = from + Math.ceil(count / 2);
    assert.deepEqual(edges, count === 1 ? [from, from + 1] : [from, middle, middle, from + count]);
  });

  property("of a domain give each value once and in order, wherever they are cut", tree, (root, t) => {
    const values = pathsOf(root);
    const visit = (range: Range): string[] => {
      const enumeration = new Enumeration(1000, range);
      const paths = [enumeration.source.draw(values)];
      while (enumeration.advance()) {
        if (t.draw(gen.bool())) return [...paths, ...enumeration.rest(t.draw(gen.bool())).flatMap(visit)];
        paths.push(enumeration.source.draw(values));
      }
      return paths;
    };
    assert.deepEqual(visit(EVERYTHING), pathsIn(root));
  });

  property("that a partition gives are the whole domain", tree, gen.int(1, 40), (root, pieces) => {
    const seen: string[] = [];
    const subject = propertyOf("check", [pathsOf(root), (path: string) => void seen.push(path)]);
    for (const range of partition(subject, { kind: "partition", pieces }).ranges) {
      run(
        search(subject, {
          kind: "search",
          strategy: "proof",
          range,
          before: { successes: 0, failures: 0, discards: 0 },
        }),
      );
    }
    assert.deepEqual(seen, pathsIn(root));
  });
});

/** A property that fails on about one input in `rarity`, discards some, and labels the rest. */
const trial = gen.record({
  root: tree,
  prove: gen.bool(),
  seed: gen.nat(),
  rarity: gen.pick([Number.POSITIVE_INFINITY, 1000, 200, 20]),
  discardedTenths: gen.pick([0, 3]),
  maxDiscardRatio: gen.pick([100, 0.4]),
});

function subjectFor(given: ValueOf<typeof trial>, width: number, settings: object): Property {
  const { root, prove, seed, rarity, discardedTenths, maxDiscardRatio } = given;
  const body = (path: string, n: number, t: TestContext): boolean => {
    t.assume((hash(path + n, 1) >>> 0) % 10 >= discardedTenths);
    t.label(n % 2 ? "odd" : "even");
    return (hash(path + n, seed) >>> 0) % rarity !== 0;
  };
  const numbers = prove ? tested.int(1, width) : tested.int();
  return propertyOf("check", [{ seed, maxDiscardRatio, shrink: false, ...settings }, pathsOf(root), numbers, body]);
}

async function outcomeOf(
  subject: Property,
  prove: boolean,
  jobs: JobRunner = localJobs(subject),
  shard?: RunPlan["shard"],
): Promise<Outcome> {
  return run(runPhases(subject.info, { known: [], explore: true, prove, shard }, jobs));
}

const verdictOf = ({ status, runs, discards, failure, statistics, notProved }: Outcome): unknown =>
  JSON.parse(JSON.stringify({ status, runs, discards, token: failure?.token, statistics, notProved }));

const limits = gen.record(
  { runs: gen.int(1, 40), maxFailure: gen.int(1, 2), maxDomain: gen.int(5, 60) },
  { optional: ["maxFailure", "maxDomain"] },
);

property(
  "workers give the result of one, however they divide the cases and in whatever order they answer",
  { runs: 300 },
  trial,
  limits,
  async (given, settings, t) => {
    const subject = subjectFor(given, 3, settings);
    const scheduler = t.scheduler();
    const runSlice = async (job: SearchJob, isWanted: () => boolean) => {
      // A time in the past makes a slice pause after one case.
      const slice = t.draw(
        gen.weighted([5, gen.record({ ms: gen.constant(-1e9), divide: gen.bool() })], [1, gen.constant(undefined)]),
      );
      return scheduler.schedule(() =>
        isWanted() ? { ...(run(search(subject, { ...job, slice })) as SearchResult), details: [] } : undefined,
      );
    };
    const divided: JobRunner = {
      run: (job) =>
        job.kind === "search"
          ? searchInPieces(
              subject.info,
              job,
              runSlice,
              () => 4,
              () => {},
            )
          : run(perform(subject, job)),
    };
    const outcome = await scheduler.waitFor(outcomeOf(subject, given.prove, divided));
    await scheduler.waitAll();
    assert.deepEqual(verdictOf(outcome), verdictOf(await outcomeOf(subject, given.prove)));
  },
);

/** The reports of `count` machines that share one property, as the runner would make them. */
async function shardReports(subject: Property, prove: boolean, count: number): Promise<RunReport[]> {
  const named = { file: "a.prop.ts", name: "a" };
  const reports: RunReport[] = [];
  for (let index = 1; index <= count; index++) {
    const isOwn = fallsTo({ index, count }, 0);
    const outcome = await outcomeOf(subject, prove, undefined, { index, count, isOwn });
    const failure = outcome.failure && { ...outcome.failure, command: "" };
    const result = (isOwn || outcome.part) && { ...named, ...outcome, failure, durationMs: 0 };
    const shard = { index, count, properties: [named], fingerprint: "" };
    const { seed } = subject.settings;
    reports.push({
      version: 1,
      seed,
      properties: result ? [result] : [],
      errors: [],
      warnings: [],
      interrupted: false,
      shard,
      durationMs: 0,
    });
  }
  return reports;
}

function merge(contents: (string | Uint8Array)[], t: TestContext): RunReport | undefined {
  const folder = folderFor(t);
  const paths = contents.map((_, i) => join(folder, `${i}.json`));
  for (const [i, content] of contents.entries()) writeFileSync(paths[i], content);
  return unlessRefused(() => mergeReports(paths));
}

const textsOf = (reports: RunReport[]): string[] => reports.map((report) => JSON.stringify(report));

suite("shards", () => {
  property("are dealt each undivided property once", gen.int(1, 20), gen.nat(), (count, position) => {
    return (
      Array.from({ length: count }, (_, i) => fallsTo({ index: i + 1, count }, position)).filter(Boolean).length === 1
    );
  });

  property(
    "merge, in any order, into the result of one machine",
    { runs: 100 },
    trial,
    gen.int(1, 7),
    async (given, count, t) => {
      const subject = subjectFor(given, t.draw(gen.int(20, 120)), { runs: t.draw(gen.int(1000, 1010)) });
      const reports = t.draw(gen.permutation(textsOf(await shardReports(subject, given.prove, count))).hidden());
      const [merged, alone] = [merge(reports, t)?.properties[0] as Outcome, await outcomeOf(subject, given.prove)];
      // A shard cannot know how many discards came before its own, so only the verdict on giving up is the same.
      if (alone.status === "gave-up") assert.equal(merged.status, "gave-up");
      else assert.deepEqual(verdictOf(merged), verdictOf(alone));
    },
  );

  property(
    "prove nothing if any one of them could only sample",
    { runs: 20 },
    gen.int(1, 200),
    gen.int(2, 5),
    async (wide, count, t) => {
      const body = (n: number, inner: { draw(values: unknown): unknown }): void => {
        if (n === wide) inner.draw(tested.string());
      };
      const subject = propertyOf("check", [{ seed: 1, runs: 20 }, tested.int(1, 200), body]);
      const merged = merge(textsOf(await shardReports(subject, true, count)), t)?.properties[0];
      assert.equal(merged?.status, "passed");
      assert.match(merged?.notProved ?? "", /infinitely many/);
    },
  );

  // The first holds, and the second fails on one shard alone.
  const samples = Promise.all(
    [0, 100].map((culprit) => {
      const body = (n: number, t: TestContext): boolean => {
        t.assume(n % 7);
        t.cover(10, n % 2, "odd");
        return n !== culprit;
      };
      return shardReports(propertyOf("check", [{ seed: 1, shrink: false }, tested.int(1, 200), body]), true, 3);
    }),
  );

  property(
    "merge only if each is there exactly once",
    gen.array(gen.int(0, 2), { min: 1, max: 4 }),
    async (taken, t) => {
      const [reports] = await samples;
      const merged = merge(textsOf(taken.map((i) => reports[i])), t);
      return Boolean(merged) === (taken.toSorted().join() === "0,1,2");
    },
  );

  property(
    "of any bytes are refused, or merge into a report that can be printed and has lost no failure",
    { runs: 600 },
    gen.int(0, 1),
    gen.int(0, 2),
    async (failing, victim, t) => {
      const reports = (await samples)[failing];
      const contents: (string | Uint8Array)[] = textsOf(reports);
      const ways = [
        () => damage(reports[victim], t),
        () => t.draw(splice)(Buffer.from(contents[victim])),
        () => t.draw(gen.bytes()),
      ];
      contents[victim] = ways[t.draw(gen.pick([0, 0, 0, 0, 1, 2]))]();
      const report = merge(contents, t);
      if (!report) return;
      const folder = folderFor(t);
      const reporter = ["pretty", "junit", "tap", "github"].map((name) => `${name}=${join(folder, name)}`);
      openReporters({ reporter, maxLine: 200 })({ type: "end", report });
      assert.equal(report.properties.length, 1);
      if (failing) assert.notEqual(exitCodeOf(report), 0);
    },
  );
});
