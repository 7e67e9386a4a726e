import { checkOptions, invalid } from "../../gen/arguments.js";
import type { Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { Arbitrary } from "../arbitrary.js";
import { noBias } from "./wrappers.js";

type UuidVersion = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | 13 | 14 | 15;

/** The option of `uuid`. */
export interface UuidConstraints {
  /** The version, or those to choose from. 1 to 8 by default. */
  version?: UuidVersion | readonly UuidVersion[];
}

/** Suites rely on identifiers not meeting by chance, so this part of one is never a repeat or an edge case. */
const unlike = (bits: number): Gen<number> => noBias(gen.int(0, 2 ** bits - 1));

/** A UUID in lower case. */
export function uuid(constraints: UuidConstraints = {}): Arbitrary<string> {
  checkOptions("fc.uuid", constraints, ["version"]);
  const versions = [constraints.version ?? [1, 2, 3, 4, 5, 6, 7, 8]].flat();
  if (versions.length === 0 || !versions.every((each) => Number.isInteger(each) && each >= 1 && each <= 15)) {
    throw invalid("fc.uuid", "version", "1 to 15, or a list of these", constraints.version);
  }
  return new Arbitrary(
    gen.combine(
      gen.uuid(),
      gen.pick(versions),
      unlike(48),
      (id, version, node) =>
        `${id.slice(0, 14)}${version.toString(16)}${id.slice(15, 24)}${node.toString(16).padStart(12, "0")}`,
    ),
  );
}

const CROCKFORD = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

function base32(value: number, length: number): string {
  return Array.from(value.toString(32).padStart(length, "0"), (digit) => CROCKFORD[Number.parseInt(digit, 32)]).join(
    "",
  );
}

/** A ULID in upper case. */
export function ulid(): Arbitrary<string> {
  return new Arbitrary(
    gen.combine(
      gen.int(0, 2 ** 48 - 1),
      gen.int(0, 2 ** 40 - 1),
      unlike(40),
      (time, high, low) => base32(time, 10) + base32(high, 8) + base32(low, 8),
    ),
  );
}
