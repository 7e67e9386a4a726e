import { gen, runProperty } from "proptest";
import { expect, test } from "vitest";
import { simplest } from "./text-support.js";

const userId = gen.unique(gen.nat());
const user = gen.reference(userId);
const shop = gen.record({
  users: gen.array(gen.record({ boss: gen.nullable(user), id: userId, age: gen.nat() })),
  orders: gen.array(gen.record({ id: gen.unique(gen.nat()), buyer: user, seller: user })),
});

function expectSound({ users, orders }) {
  const ids = users.map(({ id }) => id);
  const isSound =
    new Set(ids).size === ids.length &&
    users.every(({ boss }, i) => boss === null || ids.slice(0, i).includes(boss)) &&
    orders.every(({ buyer, seller }) => ids.includes(buyer) && ids.includes(seller));
  expect(isSound).toBe(true);
}

test("references exist, and no case is discarded for want of something to refer to", () => {
  expect(runProperty({ seed: 1, runs: 300, maxDiscardRatio: 0 }, shop, expectSound).status).toBe("passed");
});

test("they stay so while the records that do not matter are shrunk away", () => {
  const sellsToBoss = ({ users, orders }) =>
    orders.some(({ buyer, seller }) => users.some(({ id, boss, age }) => id === seller && boss === buyer && age > 60));
  for (const seed of [1, 2, 3, 4]) {
    expect(simplest(shop, sellsToBoss, { seed, onValue: expectSound })).toEqual({
      users: [
        { boss: null, id: 0, age: 0 },
        { boss: 0, id: 1, age: 61 },
      ],
      orders: [{ id: 0, buyer: 0, seller: 1 }],
    });
  }
});

test("an id that a filter rejected is never referred to", () => {
  const even = gen.array(userId.filter((id) => id % 2 === 0));
  const cases = gen.tuple(even, gen.set(user)).sample(200, 1);
  expect(cases.every(([ids, references]) => [...references].every((id) => ids.includes(id)))).toBe(true);
  expect(cases.some(([, references]) => references.size > 2)).toBe(true);
});

test("a reference to a hidden id is hidden", () => {
  const key = gen.unique(gen.constant("hunter2").hidden());
  const { report } = runProperty({ seed: 1 }, key, gen.record({ key: gen.reference(key) }), () => false);
  expect(report).toContain("{ key: undefined /* hidden */ }");
});

test("a reference that can have no target is never green", () => {
  const { status, report } = runProperty({ seed: 1 }, user, userId, () => true);
  expect(["passed", "proved"]).not.toContain(status);
  expect(report).toContain("nothing to refer to");
  expect(() => gen.reference(userId.map(String))).toThrow("the very generator that gen.unique gave");
});
