import assert from "node:assert/strict";
import { gen, property, prove } from "proptest";

const sort = (xs: number[]) => [...xs].sort((a, b) => a - b);
const numbers = gen.array(gen.int());

property("sorting keeps the length", numbers, (xs) => sort(xs).length === xs.length);

property("sorting ignores the order it is given", numbers, (xs) => {
  assert.deepEqual(sort([...xs].reverse()), sort(xs));
});

property("the first of a sorted list is its least", (t) => {
  const xs = t.draw(gen.array(gen.int(), { min: 1 }), "xs");
  const i = t.draw(gen.int(0, xs.length - 1), "i");
  return sort(xs)[0] <= xs[i];
});

prove("every list of up to four digits sorts", gen.array(gen.int(0, 9), { max: 4 }), (xs) =>
  sort(xs).every((x, i, all) => i === 0 || all[i - 1] <= x),
);

// Without a comparison, JavaScript sorts numbers as text. Remove `.fails` to see the report.
property.fails("the default sort is numeric", gen.array(gen.int(0, 100)), (xs) => {
  assert.deepEqual([...xs].sort(), sort(xs));
});
