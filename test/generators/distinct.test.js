import { check, distinct, gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";

const allDiffer = (items) => new Set(items).size === items.length;

describe("collections of distinct values", () => {
  const row = gen.record({ id: gen.int(1, 50), name: gen.string() });
  test.each([
    ["a set", gen.set(gen.int(1, 50), { min: 50 }), 50],
    ["a large set", gen.set(gen.int(1, 2000), { min: 2000 }), 2000],
    ["a map", gen.map(gen.int(1, 50), gen.string(), { min: 50 }), 50],
    ["a dictionary", gen.dictionary(gen.ascii(), gen.bool(), { min: 128 }).map(Object.keys), 128],
    ["mapBy", gen.mapBy(row, ({ id }) => id, { min: 50 }), 50],
    [
      "distinctBy",
      gen.array(row, { min: 50, distinctBy: ({ id }) => id }).map((rows) => new Set(rows.map(({ id }) => id))),
      50,
    ],
    ["a set with a rare value", gen.set(gen.weighted([1e9, gen.bool()], [1, gen.constant(0)]), { min: 3 }), 3],
    [
      "a set of a folded range",
      gen.set(
        gen.nat().map((n) => n % 50),
        { min: 50 },
      ),
      50,
    ],
  ])("%s can hold its whole domain, with no discard", (_, subject, size) => {
    const result = runProperty({ seed: 1, runs: 10 }, subject, gen.int(), (all) => [...all].length === size);
    expect(result).toMatchObject({ status: "passed", runs: 10, discards: 0 });
  });

  test("a minimum that a small domain cannot reach is refused where the generator is built", () => {
    expect(() => gen.set(gen.int(1, 50), { min: 51 })).toThrow(
      "gen.set: min is 51, but it can draw on only 50 distinct values.",
    );
    expect(() => gen.map(gen.bool(), gen.int(), { min: 3 })).toThrow("only 2 distinct values");
    expect(() => gen.set(gen.pick([1, 1, 2]), { min: 3 })).toThrow("only 2 distinct values");
    expect(() =>
      gen.set(
        gen.int(1, 9).filter((n) => n > 7),
        { min: 3 },
      ),
    ).toThrow("only 2 distinct values");
    expect(() => gen.array(gen.int(1, 99), { min: 4, distinctBy: (n) => n % 3 })).toThrow("only 3 distinct values");
  });

  test("one that a large domain cannot reach is an error in the first case", () => {
    let cases = 0;
    const signs = gen.array(gen.int(), { min: 4, distinctBy: Math.sign });
    expect(() => check({ seed: 1 }, signs, () => void cases++)).toThrow(/min is 4, but [\d,]+ tries found only 3/);
    expect(cases).toBe(0);
  });

  test("a collection stops growing when its values run out", () => {
    const result = runProperty({ seed: 1, runs: 200 }, gen.set(gen.int().map(Math.sign)), (set) => set.size <= 3);
    expect(result).toMatchObject({ status: "passed", discards: 0 });
  });

  test("objects are compared by content, and what has none to see by identity", () => {
    const size = (...values) =>
      Math.max(
        ...gen
          .set(gen.pick(values))
          .sample(300, 1)
          .map((set) => set.size),
      );
    expect(size({ a: 1, b: [2] }, { b: [2], a: 1 }, new Date(1), new Date(1))).toBe(2);
    expect(size([1], ["1"], [1n], "\0[1]")).toBe(4);
    expect(
      size(
        () => 1,
        () => 1,
        new WeakMap(),
        new WeakMap(),
      ),
    ).toBe(4);
    expect(size(0, -0, Number.NaN, Number.NaN)).toBe(2);
  });

  test("a case does not depend on the cases that the generator made before", () => {
    const make = () => gen.set(gen.int(1, 600), { min: 200, max: 600 });
    const used = make();
    used.sample(30, 2);
    expect(used.sample(5, 1).map((set) => [...set])).toEqual(
      make()
        .sample(5, 1)
        .map((set) => [...set]),
    );
  });
});

describe("unique", () => {
  const id = gen.unique(gen.int(1, 12));
  const herd = gen.array(gen.record({ id }), { max: 4 });
  const idsOf = (...herds) => herds.flat().map((animal) => animal.id);

  test("holds across arguments and draws, and starts afresh in each case", () => {
    const result = runProperty({ seed: 1 }, herd, herd, (a, b, t) => allDiffer(idsOf(a, b, t.draw(herd))));
    expect(result).toMatchObject({ status: "passed", runs: 1000, discards: 0 });
  });

  test("holds while shrinking and in the inputs that are reported", () => {
    const { failure } = runProperty({ seed: 1 }, herd, (donkeys, t) => {
      const horses = t.draw(herd);
      expect(allDiffer(idsOf(donkeys, horses))).toBe(true);
      return donkeys.length < 2 || horses.length < 1;
    });
    expect(failure.inputs).toEqual([[{ id: 1 }, { id: 2 }], [{ id: 3 }]]);
  });

  test("holds when a draw turns an enumeration into a random run", () => {
    const flag = gen.unique(gen.bool());
    check({ seed: 1 }, flag, (a, t) => t.draw(gen.tuple(gen.int(), flag))[1] !== a);
    for (let seed = 0; seed < 20; seed++)
      check({ seed, runs: 5 }, flag, (a, t) => t.draw(gen.tuple(gen.int(), flag))[1] !== a);
  });

  test("holds across the steps of a state machine", () => {
    const result = runProperty({ seed: 1, runs: 100 }, id, (first, t) => {
      const ids = [first];
      t.repeat({ add: () => void ids.push(t.draw(id)) }, { invariant: () => allDiffer(ids) });
    });
    expect(result.status).toBe("passed");
  });

  test("a value that a filter rejects goes back to the pool", () => {
    const all = gen.tuple(
      id.filter((n) => n > 6),
      gen.array(id, { min: 11, max: 11 }),
    );
    expect(runProperty({ seed: 1, runs: 100 }, all, (ids) => allDiffer(ids.flat()))).toMatchObject({
      status: "passed",
      discards: 0,
    });
  });

  test("a pool that is too small gives up", () => {
    const flag = gen.unique(gen.bool());
    expect(runProperty({ seed: 1 }, flag, flag, flag, () => true).status).toBe("gave-up");
    const one = gen.unique(gen.constant(1));
    expect(runProperty({ seed: 1, runs: 10 }, one, one, gen.int(), () => true).status).toBe("gave-up");
  });
});

describe("distinct", () => {
  const frozen = (value) => {
    if (typeof value === "object") Object.values(Object.freeze(value)).forEach(frozen);
    return value;
  };

  test("repairs repeats across paths, and leaves the input and the other values alone", () => {
    const farm = frozen({ donkeys: [{ id: 1 }, { id: 1 }], horses: [{ id: 2 }, { id: 1 }], barn: { id: 1 } });
    const repaired = distinct("donkeys.*.id", "horses.*.id")(farm);
    expect(repaired).toEqual({ donkeys: [{ id: 1 }, { id: 3 }], horses: [{ id: 2 }, { id: 4 }], barn: { id: 1 } });
    expect(repaired.barn).toBe(farm.barn);
    expect(repaired.horses[0]).toBe(farm.horses[0]);
    expect(distinct("donkeys.*.id", "horses.*.id")(repaired)).toBe(repaired);
  });

  test("has a next value for every number, bigint and string", () => {
    const repair = distinct("*");
    expect(repair(["a", "a", "a", "x09", "x09", 5n, 5n])).toEqual(["a", "a1", "a2", "x09", "x10", 5n, 6n]);
    const awkward = gen.array(gen.oneOf(gen.float(), gen.bigint(), gen.string())).map((xs) => [...xs, ...xs, ...xs]);
    check({ seed: 1, runs: 300 }, awkward.map(repair), allDiffer);
  });

  test("takes the user's next value, and says when there is none", () => {
    const days = [new Date(0), new Date(0)];
    expect(distinct("*", (date) => new Date(+date + 1))(days)).toEqual([new Date(0), new Date(1)]);
    expect(() => distinct("*")(days)).toThrow("has no next value");
    expect(() => distinct("*", (flag) => !flag)([true, true, true])).toThrow("no free value comes after true");
    expect(() => distinct()).toThrow("at least one path");
    expect(() => distinct("a..b")).toThrow("is not a path");
  });

  test("reaches into maps, sets, dictionaries, tuples and instances, and passes over what is absent", () => {
    class Horse {
      id = 1;
    }
    const repair = distinct("map.*", "set.*.id", "byName.*", "pair.1", "owner.id", "spare.*.id");
    const value = {
      map: new Map([["a", 1]]),
      set: new Set([new Horse()]),
      byName: { ["__proto__"]: 1 },
      pair: [1, 1],
      owner: null,
      spare: [{}, {}],
    };
    const { map, set, byName, pair, owner, spare } = repair(value);
    expect([map.get("a"), [...set][0].id, Object.entries(byName), pair, owner, spare]).toEqual([
      1,
      2,
      [["__proto__", 3]],
      [1, 4],
      null,
      [{}, {}],
    ]);
    expect([...set][0]).toBeInstanceOf(Horse);
  });
});
