import type { Domain, IntegerRange } from "../choice/domain.js";
import type { Random } from "../choice/random.js";

/** The least and greatest values of a domain. For characters, those of ASCII, which is what most code tells apart. */
export function boundsOf(domain: Domain): { min: number; max: number } {
  return domain.kind === "char" ? { min: 0, max: 127 } : (domain as IntegerRange);
}

/** Brings an integer into its domain as an overflow would, so that 0xdeadbeef means something to a signed one. */
export function wrap(domain: Domain, value: number): number {
  if (domain.kind !== "integer") return value;
  const { min, max, size } = domain as IntegerRange;
  return value >= min && value <= max ? value : min + ((((value - min) % size) + size) % size);
}

/** A distance to move a value by: as likely to be of one order of magnitude as of any other that makes sense. */
export function anyStep(random: Random, domain: Domain, value: number): number {
  const { min, max } = boundsOf(domain);
  if (domain.kind !== "float") return Math.floor((max - min + 1) ** random.fraction());
  const isBounded = max - min < 2 ** 64;
  const reach = isBounded && random.chance(0.7) ? max - min : 16 * (Math.abs(value) || 1);
  return reach * 2 ** (-24 * random.fraction() ** 2);
}

/** Another value for a choice. It may lie outside the domain. */
export function vary(random: Random, domain: Domain, value: number): number {
  if (domain.kind === "branch" || domain.kind === "more") return domain.at(random.below(domain.size));
  if (domain.kind === "char" && random.chance(0.6)) return domain.at(random.below(Math.min(domain.size, 128)));
  const { min, max } = boundsOf(domain);
  const sign = random.chance(0.5) ? 1 : -1;
  switch (random.below(8)) {
    case 0:
      return value + sign;
    case 1:
      return value + sign * random.between(1, 16);
    case 2:
      return sign > 0 ? max : min;
    case 3:
      return random.pick([0, -value, value * 2, value / 2, Math.round(value)]);
    case 4: {
      if (domain.kind === "float") break;
      const bit = 2 ** random.below(Math.ceil(Math.log2(max - min + 1)));
      return wrap(domain, Math.floor(value / bit) % 2 === 0 ? value + bit : value - bit);
    }
    case 5:
      if (max - min < 2 ** 64) return min + random.fraction() * (max - min + +(domain.kind !== "float"));
  }
  return value + sign * anyStep(random, domain, value);
}
