import { gen, property, prove } from "proptest";

const sort = (xs: number[]) => [...xs].sort((a, b) => a - b);

// Remove the comparison from `sort` above, and see what proptest makes of it.
property("sorting puts numbers in order", gen.array(gen.int()), (xs) => {
  const sorted = sort(xs);
  return sorted.every((x, i) => x <= (sorted[i + 1] ?? x));
});

prove("De Morgan's law", gen.bool(), gen.bool(), (a, b) => !(a && b) === (!a || !b));
