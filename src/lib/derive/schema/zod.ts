import { constant, pick } from "../../gen/choice.js";
import type { Gen } from "../../gen/gen.js";
import { string } from "../../gen/text.js";
import { date } from "../../gen/time.js";
import { merge } from "../limits.js";
import { multiples } from "../numbers.js";
import type { Native } from "./rule.js";

/** As much as is read here of what Zod 4 shows to libraries. */
interface Zod {
  _zod: {
    def: Check & {
      type: string;
      checks?: { _zod: { def: Check } }[];
      values?: unknown[];
      keyType: Zod;
      valueType: Zod;
    };
  };
  "~standard": { validate(value: unknown): { issues?: unknown } };
}

interface Check {
  check?: string;
  value: bigint | number | Date;
  inclusive?: boolean;
  format?: string;
  minimum?: number;
  maximum?: number;
  size?: number;
}

const WIDTHS: Record<string, [bigint, bigint] | undefined> = {
  int64: [-(2n ** 63n), 2n ** 63n - 1n],
  uint64: [0n, 2n ** 64n - 1n],
};

/** Options for Zod's converter, which have it mark the parts that JSON Schema cannot describe. */
export function zodOptions(mark: (native: Native<unknown>) => object): object {
  const override = (part: { zodSchema: Zod; jsonSchema: Record<string, unknown>; path: unknown[] }): void => {
    const { zodSchema, jsonSchema, path } = part;
    const { type } = zodSchema._zod.def;
    if (type === "custom" || type === "function")
      throw new Error(`nothing tells how to make the z.${type}() at ${["#", ...path].join("/")}`);
    const native = nativeOf(zodSchema);
    if (!native) return;
    // Zod writes the literal 1n as 1.
    for (const keyword of ["type", "const", "enum"]) delete jsonSchema[keyword];
    Object.assign(jsonSchema, mark(native));
  };
  return { unrepresentable: "any", override };
}

function nativeOf(schema: Zod): Native<unknown> | undefined {
  const { def } = schema._zod;
  const checks = [def, ...(def.checks ?? []).map((each) => each._zod.def)];
  const accepts = (value: unknown): boolean => !schema["~standard"].validate(value).issues;
  const from = (values: () => Gen<unknown>): Native<unknown> => ({ accepts, values });
  switch (def.type) {
    case "date":
      return from(() => dates(checks));
    case "bigint":
      return from(() => bigints(checks));
    case "set":
    case "map": {
      const sizes = checks.map(({ size, minimum = size ?? 0, maximum = size ?? Number.POSITIVE_INFINITY }) => ({
        minItems: minimum,
        maxItems: maximum,
      }));
      const limits = merge(...sizes);
      if (def.type === "set") return { accepts, name: "Set", parts: [def.valueType], limits };
      return { accepts, name: "Map", parts: [def.keyType, def.valueType], limits };
    }
    case "undefined":
    case "void":
      return from(() => constant(undefined));
    case "nan":
      return from(() => constant(Number.NaN));
    case "symbol":
      return from(() => string().map(Symbol));
    case "literal": {
      const { values = [] } = def;
      return values.some((each) => each === undefined || typeof each === "bigint")
        ? from(() => pick(values))
        : undefined;
    }
    default:
      return undefined;
  }
}

function dates(checks: readonly Check[]): Gen<Date> {
  const [min, max] = rangeOf(checks).map((time) => (time === undefined ? time : new Date(Number(time))));
  return date({ min, max });
}

function bigints(checks: readonly Check[]): Gen<bigint> {
  const steps = checks.filter(({ check }) => check === "multiple_of").map(({ value }) => BigInt(value as bigint));
  return multiples(steps, ...rangeOf(checks));
}

/** The least and the greatest bigint, or time, that the checks allow. */
function rangeOf(checks: readonly Check[]): [bigint | undefined, bigint | undefined] {
  let [min, max]: (bigint | undefined)[] = [];
  for (const { check, value, inclusive, format = "" } of checks) {
    const bound = (inwards: bigint): bigint => BigInt(value.valueOf()) + (inclusive ? 0n : inwards);
    const low = check === "greater_than" ? bound(1n) : WIDTHS[format]?.[0];
    const high = check === "less_than" ? bound(-1n) : WIDTHS[format]?.[1];
    if (low !== undefined && (min === undefined || low > min)) min = low;
    if (high !== undefined && (max === undefined || high < max)) max = high;
  }
  return [min, max];
}
