import { check, gen, property, runProperty } from "proptest";
import { describe, expect, test } from "vitest";

const seeded = { seed: 1 };
const SEEDS = [...Array(20).keys()];

describe("a body's verdict", () => {
  test.each([[undefined], [true], [{ ok: true }], [expect(1).to.equal(1)]])("passes for value %#", (verdict) => {
    expect(runProperty(seeded, gen.int(), () => verdict)).toMatchObject({ status: "passed", runs: 1000, seed: 1 });
  });

  test("says why a response that is returned fails", () => {
    const { failure } = runProperty(() => new Response("", { status: 404 }));
    expect(failure.message).toMatch(/a response of status 404.*return nothing\.$/);
  });

  test.each([[false], [new Error("no")], [{ ok: false }]])("fails for %o, sync or async", async (verdict) => {
    expect(runProperty(seeded, gen.int(), () => verdict).failure.inputs).toEqual([0]);
    expect((await runProperty(seeded, gen.int(), async () => verdict)).failure.inputs).toEqual([0]);
  });

  test.each([[0], [null], ["yes"], [[]], [{ ok: 1 }]])("is a usage error for %j", (verdict) => {
    expect(() => runProperty(gen.int(), () => verdict)).toThrow(/The body returned .* neither passes nor fails/);
  });
});

describe("shrinking", () => {
  test.each([
    [
      "by its place",
      (n) => {
        if (n >= 1000) throw new Error("big");
        if (n > 0) throw new Error("small");
      },
    ],
    [
      "by its kind",
      (n) => {
        if (n >= 1000) throw new Error("big");
        return n === 0;
      },
    ],
    [
      "by its class",
      (n) => {
        if (n > 0) throw new (n >= 1000 ? Error : TypeError)(n >= 1000 ? "big" : "small");
      },
    ],
    [
      "by the caller of a shared helper",
      (n) => {
        const insist = (holds, why) => {
          if (!holds) throw new Error(why);
        };
        insist(n < 1000, "big");
        insist(n < 1, "small");
      },
    ],
  ])("tells one error from another %s", (_, body) => {
    const found = SEEDS.map((seed) => {
      const first = runProperty({ seed, shrink: false }, gen.int(0, 1e9), body).failure.inputs[0];
      const shrunk = runProperty({ seed }, gen.int(0, 1e9), body).failure.inputs[0];
      expect(shrunk).toBe(first >= 1000 ? 1000 : 1);
      return shrunk;
    });
    expect(found).toContain(1000);
  });

  test("is not put off by a generator that throws", () => {
    let shrinking = false;
    const fragile = gen.int(0, 1e9).map((n) => {
      if (shrinking && n < 50) throw new Error("generator");
      return n;
    });
    const { failure } = runProperty(seeded, fragile, (n) => {
      shrinking ||= n >= 100;
      return n < 100;
    });
    expect(failure).toMatchObject({ inputs: [100], message: "The property returned false." });
  });

  test("can be turned off or limited, and says so", () => {
    const body = (xs) => xs.length < 10;
    expect(runProperty({ seed: 1, shrink: false }, gen.array(gen.int()), body).failure.shrinks).toBe(0);
    expect(runProperty({ seed: 1, shrink: 2 }, gen.array(gen.int()), body).report).toMatch(/stopped early.*2 attempts/);
  });
});

describe("t", () => {
  test("discards do not count as runs, even when the body catches them", () => {
    let reached = 0;
    const result = runProperty(seeded, gen.int(), (n, t) => {
      try {
        t.assume(n % 2 === 0);
      } catch {
        return false;
      }
      reached++;
    });
    expect(result).toMatchObject({ status: "passed", runs: 1000 });
    expect(result.discards).toBeGreaterThan(300);
    expect(reached).toBe(1000);
  });

  test("a body that draws is called once a run", () => {
    let calls = 0;
    const { runs } = runProperty((t) => {
      calls++;
      t.draw(gen.bool());
      t.draw(gen.int());
    });
    expect([runs, calls]).toEqual([1000, 1000]);
  });

  test("an error outweighs a later discard", () => {
    const { failure } = runProperty(gen.int(), (_, t) => {
      t.error("kept");
      t.discard();
    });
    expect(failure.message).toBe("Error: kept");
  });

  test("cleanups run and the signal fires, on a timeout too", async () => {
    const seen = [];
    const { failure } = await runProperty({ timeout: 20, shrink: false }, gen.int(), (_, t) => {
      t.signal.addEventListener("abort", () => seen.push("abort"));
      t.cleanup(() => seen.push("cleanup"));
      return new Promise(() => {});
    });
    expect(failure.message).toMatch(/Timed out/);
    expect(seen).toEqual(["abort", "cleanup", "abort", "cleanup"]);
  });

  test("a cleanup that throws fails the case", () => {
    expect(runProperty((t) => t.cleanup(() => JSON.parse("{"))).failure.error).toBeInstanceOf(SyntaxError);
  });

  test("cannot be used after its case", () => {
    let kept;
    runProperty((t) => {
      kept = t;
    });
    expect(() => kept.error("late")).toThrow(/after its case had ended/);
  });
});

test("examples come first, on top of the runs", () => {
  const seen = [];
  const settings = { runs: 2, examples: [["x"], ["y"]] };
  expect(runProperty(settings, gen.string(), (text) => void seen.push(text)).runs).toBe(2);
  expect([seen.length, ...seen.slice(0, 2)]).toEqual([4, "x", "y"]);
  expect(runProperty(settings, gen.string(), (text) => text !== "y")).toMatchObject({
    failure: { inputs: ["y"] },
    report: expect.stringContaining("examples[1]"),
  });
});

test("the inputs of a failure are untouched by the body", () => {
  const { failure } = runProperty(seeded, gen.array(gen.int(), { min: 2 }), (xs) => xs.splice(0).length === 0);
  expect(failure.inputs).toEqual([[0, 0]]);
});

test("check throws the report with its seed, and is sync for a sync body", async () => {
  expect(check(gen.int(), () => true)).toBeUndefined();
  expect(() => check({ seed: 9 }, gen.int(), (n) => n < 7)).toThrow(/Counterexample:\n {2}7\n[\s\S]*seed: 9/);
  expect(() => check(gen.int(), (_, t) => t.discard())).toThrow(/Gave up/);
  await expect(check(gen.int(), async (n) => n < 7)).rejects.toThrow(/Counterexample/);
});

test("property points to check outside the command", () => {
  expect(() => property("p", () => true)).toThrow(/use check\(\)/);
});
