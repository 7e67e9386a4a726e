import assert from "node:assert/strict";
import { runInThisContext } from "node:vm";
import { expect, test } from "vitest";
import { show } from "../../src/lib/value/show.js";

function cyclic(make, tie) {
  const value = make;
  tie(value);
  return value;
}

const VALUES = {
  numbers: [-0, Number.NaN, Number.NEGATIVE_INFINITY, 1e21, 5e-324, -12n, null, undefined],
  text: ['"\\\n', "\u0000\u00a0\u200b\u202e\ufeff", "\ud800", "e\u0301", "👩漢"],
  collections: [
    new Map([[{ a: 1 }, new Set([1, [2]])]]),
    new Set(),
    {},
    [],
    Object.assign(new Array(3), { 1: "hole" }),
  ],
  "built-ins": [
    new Date(0),
    /a\/b/gu,
    new Float32Array([-0, 1.5]),
    new BigInt64Array([1n]),
    Buffer.from([1]),
    Object(1n),
  ],
  buffers: [new Uint8Array([1, 2]).buffer, new DataView(new Uint8Array([3]).buffer)],
  keys: { ["__proto__"]: 1, "a b": 2, [Symbol.for("s")]: 3, [Symbol.iterator]: 4, bare: Object.create(null) },
  errors: Object.assign(new TypeError("no"), { code: 7 }),
  "an object in itself": cyclic({ list: [{}] }, (value) =>
    Object.assign(value.list[0], { up: value, beside: value.list }),
  ),
  "a map in itself": cyclic(new Map(), (map) => map.set("self", map).set(map, 1)),
  "a set in itself": cyclic(new Set([1]), (set) => set.add(set)),
};

test.each(Object.entries(VALUES))("evaluating the print gives back %s", (_, value) => {
  for (const width of [10, Number.POSITIVE_INFINITY])
    assert.deepEqual(runInThisContext(`(${show(value, width)})`), value);
});

test("what cannot be seen is escaped, and what can is not", () => {
  expect(show("é漢 \u00a0\u200d\u001b\u{e0001}")).toBe('"é漢 \\u00a0\\u200d\\u001b\\u{e0001}"');
});

test("printing runs no getter and survives any depth", () => {
  expect(
    show({
      get trap() {
        throw new Error();
      },
    }),
  ).toBe("{ get trap() {} }");
  expect(show([...Array(100_000)].reduce((inner) => [inner], []))).toContain("too deep");
});
