import type { IntegerRange } from "../choice/domain.js";
import { type Edit, setTo } from "../choice/edit.js";
import type { Random } from "../choice/random.js";
import {
  type Choice,
  contains,
  isSpan,
  type Node,
  perRecording,
  type Recording,
  type Span,
} from "../choice/recording.js";
import { layoutOf } from "./layout.js";
import { type Mutation, pickFrom } from "./mutate.js";
import { childrenOf } from "./trees.js";

// Changes to a rejected case that give its numbers an order which preconditions often ask for, and chance seldom gives.

/** The subtrees around a choice, innermost first. */
function subtreesAround({ parent }: Choice): Span[] {
  const around: Span[] = [];
  for (let span: Span | undefined = parent; span; span = span.parent) if (span.traits.isRecursive) around.push(span);
  return around;
}

/** The numbers that have one range, within one tree or list. */
interface Peers {
  holder: Span;
  numbers: Choice[];
}

function anyPeers(recording: Recording, random: Random): Peers | undefined {
  const { numbers, holders } = layoutOf(recording);
  if (numbers.length === 0) return undefined;
  const at = random.below(numbers.length);
  const { domain } = numbers[at];
  const holder = subtreesAround(numbers[at]).at(-1) ?? holders[at]?.span ?? recording.root;
  const isPeer = (each: Choice): boolean => each.domain.kind === domain.kind && each.domain.size === domain.size;
  return { holder, numbers: numbers.filter((each) => isPeer(each) && contains(holder, each)) };
}

function ofPeers(change: (peers: Peers, random: Random) => Edit[]): Mutation {
  return (recording, { random }) => {
    const peers = anyPeers(recording, random);
    return peers && peers.numbers[0].domain.size > 2 ? change(peers, random) : undefined;
  };
}

function changed(choices: readonly Choice[], values: readonly number[]): Edit[] {
  return choices.flatMap((choice, i) => (values[i] === choice.value ? [] : [setTo(choice, values[i])]));
}

/** The numbers of a tree, with each node's own after those of its first `before` children. */
function inTreeOrder({ holder, numbers }: Peers, before: number): Choice[] {
  if (!holder.traits.isRecursive) return numbers;
  const wanted = new Set<Node>(numbers);
  const visit = (node: Span): Choice[] => {
    const children = childrenOf(node);
    const own = (part: Node): Choice[] => {
      if (!isSpan(part)) return wanted.has(part) ? [part] : [];
      return children.includes(part) ? [] : part.children.flatMap(own);
    };
    return children.map(visit).toSpliced(before, 0, own(node)).flat();
  };
  return visit(holder);
}

/** Sorts numbers, and moves equal integers apart. A search tree has `before` 1, and a heap 0. */
function sorting(before: number, direction: 1 | -1): Mutation {
  return ofPeers((peers, random) => {
    const choices = inTreeOrder(peers, before);
    const { domain } = peers.numbers[0];
    const values = choices.map(({ value }) => value).sort((a, b) => a - b);
    if (domain.kind === "integer") separate(values, domain as IntegerRange, random);
    return changed(choices, direction > 0 ? values : values.reverse());
  });
}

/** Makes sorted integers distinct as far as their range allows, often with room for others between them. */
function separate(values: number[], range: IntegerRange, random: Random): void {
  const widest = Math.min(16, Math.ceil(range.size / values.length / 4));
  for (let i = 1; i < values.length; i++) {
    if (values[i] <= values[i - 1]) values[i] = values[i - 1] + random.between(1, widest);
  }
  for (let i = values.length - 1, most = range.max; i >= 0; most = values[i--] - 1) {
    values[i] = range.fit(Math.min(values[i], most));
  }
}

/** How many things come before a choice that it could be the index of: nodes above it, or earlier elements. */
function earlierCount(choice: Choice): number {
  const { numbers, holders } = layoutOf(choice.recording);
  const depth = subtreesAround(choice).length;
  if (depth > 0) return depth - 1;
  const list = holders[numbers.indexOf(choice)];
  return list ? list.elements.findLastIndex(([first]) => first.start <= choice.start) : numbers.length;
}

/** An index below `count`, and mostly near one end, since an index may count from either. */
function anyIndex(random: Random, count: number): number {
  const distance = Math.floor((count + 1) ** random.fraction()) - 1;
  return count > 0 && random.chance(0.3) ? count - 1 - distance : distance;
}

/** Turns the numbers that are too large to refer to anything earlier into ones that do. */
const referBack = ofPeers(({ numbers }, random) => {
  const indexFor = (choice: Choice): number => {
    const count = earlierCount(choice);
    return choice.value >= 0 && choice.value < count ? choice.value : anyIndex(random, count);
  };
  return numbers[0].domain.kind === "integer" ? changed(numbers, numbers.map(indexFor)) : [];
});

/** Gives one integer a small value. */
export const lowerOne: Mutation = (recording, { random }) => {
  const integers = layoutOf(recording).numbers.filter(({ domain }) => domain.kind === "integer");
  const choice = pickFrom(random, integers);
  return choice && changed([choice], [anyIndex(random, earlierCount(choice) + 1)]);
};

export const REPAIRS: readonly Mutation[] = [sorting(1, 1), sorting(0, 1), sorting(0, -1), referBack, lowerOne];

/** The numbers that lie in no list or tree, and those that do. */
const looseAndHeld = perRecording((recording): [Choice[], Choice[]] => {
  const { numbers, holders } = layoutOf(recording);
  const loose = new Set(numbers.filter((choice, i) => !holders[i] && subtreesAround(choice).length === 0));
  return [[...loose], numbers.filter((choice) => !loose.has(choice) && choice.domain.size > 2)];
});

/** Sets each loose number, such as a key to look up, at or beside one in a list or tree, or draws it afresh. */
export const relate: Mutation = (recording, { random }) => {
  const [loose, held] = looseAndHeld(recording);
  if (held.length === 0) return undefined;
  return loose.map((choice): Edit => {
    const { domain, value } = random.pick(held);
    const isFresh = domain.kind !== choice.domain.kind || choice.domain.size <= 2 || random.chance(0.15);
    return isFresh ? [choice, [undefined]] : setTo(choice, value + random.pick([-1, 0, 0, 1]));
  });
};
