// Refuses the schemas that a run would otherwise spend minutes on, and say little about.
import { Discard } from "../../choice/discard.js";
import { type Drawable, MAX_CHOICES, Source } from "../../choice/source.js";
import type { Gen } from "../../gen/gen.js";
import { DEFAULT_SIZE, RandomProvider } from "../../random/provider.js";
import type { Builder } from "../build.js";
import { settle } from "../heights.js";
import type { Id, Shape } from "../shape.js";

/** How long a value is looked for: in cases, and in draws over all of them. */
const TRIAL = { fewest: 4, cases: 100, draws: 50_000 };
/** Ends a trial whose value is large, and for all that is known valid. */
const TOO_LONG = Symbol();
/** So small a domain can be enumerated, however few of its values are valid. */
const MAX_ENUMERATED = 100_000;

/** Throws if even the smallest value needs more parts than a case can have. */
export function refuseIfHuge(shapes: readonly Shape[], root: Id, builder: Builder): void {
  const sizes = settle(shapes, [], Number.POSITIVE_INFINITY, sizeOf);
  const isHuge = (id: Id): boolean => sizes[id] > MAX_CHOICES && Number.isFinite(sizes[id]);
  const placeIn = (shape: Shape): string => {
    const field = shape.kind === "object" && shape.fields.find((each) => !each.optional && isHuge(each.shape));
    return field ? `.${field.name}${placeIn(shapes[field.shape])}` : "";
  };
  if (isHuge(root))
    throw builder.refuse(`value${placeIn(shapes[root])}`, "its smallest value has more than 10,000,000 parts");
}

function sizeOf(shape: Shape, sizes: readonly number[]): number {
  const sum = (ids: readonly Id[]): number => ids.reduce((total, id) => total + sizes[id], 1);
  switch (shape.kind) {
    case "never":
      return Number.POSITIVE_INFINITY;
    case "string":
      return 1 + (shape.limits?.minLength ?? 0);
    case "union":
      return shape.options.reduce((least, id) => Math.min(least, sizes[id]), Number.POSITIVE_INFINITY);
    case "filtered":
      return sizes[shape.of];
    case "object":
      return Math.max(
        shape.limits?.minProperties ?? 0,
        sum(shape.fields.filter((each) => !each.optional).map((each) => each.shape)),
      );
    case "array": {
      const { head = [], rest, limits: { minItems = 0 } = {} } = shape;
      const more = minItems - head.length;
      return sum(head.slice(0, minItems)) + (rest !== undefined && more > 0 ? more * sizes[rest] : 0);
    }
    default:
      return 1;
  }
}

/** Throws unless a trial, which is the same each time, finds a value. It names the part that stopped the most cases. */
export function refuseIfNoneFound(values: Gen<unknown>, builder: Builder): void {
  const origins = builder.origins();
  const blamed = new Map<unknown, number>();
  let [draws, isBlamed] = [0, false];
  const draw = <T>(gen: Drawable<T>, source: Source): T => {
    if (source.length > TRIAL.draws) throw TOO_LONG;
    draws++;
    try {
      return gen.generate(source);
    } catch (thrown) {
      if (!isBlamed && origins.has(gen)) blamed.set(gen, (blamed.get(gen) ?? 0) + 1);
      isBlamed ||= origins.has(gen);
      throw thrown;
    }
  };
  const provider = new RandomProvider("trial", DEFAULT_SIZE);
  const source = new Source(provider, { observer: { draw, printed: (value) => value } });
  for (let index = 0; index < TRIAL.cases && (index < TRIAL.fewest || draws < TRIAL.draws); index++, isBlamed = false) {
    try {
      provider.begin(source, index).draw(values);
      return;
    } catch (thrown) {
      if (thrown === TOO_LONG) return;
      if (!(thrown instanceof Discard)) throw thrown;
    }
  }
  if (values.size <= MAX_ENUMERATED && !values.values().next().done) return;
  const [[culprit]] = [...blamed].sort((a, b) => b[1] - a[1]);
  const { path, shape } = origins.get(culprit) as { path: string; shape: Shape };
  const limits = "limits" in shape ? Object.keys(shape.limits ?? {}) : [];
  const wants = shape.kind === "filtered" ? shape.wants : `meets its ${limits.join(" and ") || "schema"}`;
  throw builder.refuse(path, `no value was found that ${wants}`);
}
