import type { ValueNode } from "../case/value-tree.js";
import { Enumeration } from "../choice/enumerate.js";
import { replaying } from "../choice/replay.js";
import { type Drawable, Source } from "../choice/source.js";
import { fingerprint } from "../value/hash.js";
import { providerOf } from "./literals.js";
import type { Property } from "./property.js";

/** A generator with no more values than this is tried with each. */
const MAX_ENUMERATED = 1024;
export const RANDOM_VARIANTS = 300;
const MAX_RELATED = 100;
const SMALL_NUMBERS = Array.from({ length: 33 }, (_, i) => i - 16);

/** The choices of other values that could stand in a node's place. Those likeliest to pass come first. */
export function* variantsOf(
  property: Property,
  node: ValueNode,
  others: readonly ValueNode[],
  choices: readonly number[],
): Generator<number[]> {
  const { gen } = node;
  const seen = new Set([fingerprint(choices, node.start, node.end)]);
  const sources = gen.size <= MAX_ENUMERATED ? enumerated() : sampled(property, relatedTo(node, others, choices));
  for (const source of sources) {
    const variant = choicesOf(gen, source);
    if (variant && seen.size < seen.add(fingerprint(variant)).size) yield variant;
  }
}

function* enumerated(): Generator<Source> {
  const enumeration = new Enumeration(MAX_ENUMERATED);
  do yield enumeration.source;
  while (enumeration.advance());
}

function* sampled(property: Property, related: readonly number[][]): Generator<Source> {
  for (const choices of [[], ...related]) yield replaying(choices);
  const provider = providerOf(property);
  const source = new Source(provider);
  for (let index = 0; index < RANDOM_VARIANTS; index++) yield provider.begin(source, index);
}

/** A case often passes only if two of its values are equal, or nearly so, which chance would not bring about. */
function relatedTo(node: ValueNode, others: readonly ValueNode[], choices: readonly number[]): number[][] {
  const alike = others.filter(({ gen }) => gen.traits.id === node.gen.traits.id);
  const copies = alike.slice(0, MAX_RELATED).map(({ start, end }) => choices.slice(start, end));
  if (node.end - node.start > 1) return copies;
  const near = [...new Set(choices)].flatMap((choice) => [choice, choice - 1, choice + 1, -choice]);
  return [...copies, ...[...near.slice(0, MAX_RELATED), ...SMALL_NUMBERS].map((choice) => [choice])];
}

function choicesOf(gen: Drawable<unknown>, source: Source): number[] | undefined {
  try {
    source.draw(gen);
    return source.choices();
  } catch {
    // A filter said no, so this is no value of the generator.
    return undefined;
  }
}
