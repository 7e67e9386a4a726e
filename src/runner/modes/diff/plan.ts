import type { Operation, Plan } from "../../worker/diff/comparison.js";
import { CommonShapes } from "./common.js";
import type { Callable } from "./exports.js";
import type { TypedOperation } from "./usage.js";

/** How to compare the two versions of an export, or why they cannot be. `notes` tell what is left out. */
type Planned = { notes: string[] } & ({ reason: string; plan?: never } | { reason?: never; plan: Plan });

export function planOf(before: Callable, after: Callable): Planned {
  const common = new CommonShapes({ before: before.usage.shapes, after: after.usage.shapes });
  const notes = new Set<string>();
  const known = new Map<TypedOperation[], Map<TypedOperation[], Operation[]>>();

  function commonOperations(olds: TypedOperation[], news: TypedOperation[]): Operation[] {
    const earlier = known.get(olds)?.get(news);
    if (earlier) return earlier;
    const alike = (all: TypedOperation[], { kind, member }: Operation): TypedOperation[] =>
      all.filter((each) => each.kind === kind && each.member === member);
    for (const each of olds) if (alike(news, each).length === 0) notes.add(`Removed: ${labelOf(each)}.`);
    const operations = news.flatMap((second) => {
      const overloads = alike(olds, second);
      const same = overloads.find(({ signature }) => signature === second.signature);
      const earlier = overloads.map(({ signature }) => signature).join(" or ");
      if (overloads.length === 0) notes.add(`Added: ${labelOf(second)}.`);
      else if (!same)
        notes.add(
          `The signature${second.member ? ` of .${second.member}` : ""} changed from ${earlier} to ${second.signature}.`,
        );
      return (same ? [same] : overloads).map((first) => {
        const { kind, member } = second;
        return {
          kind,
          member,
          args: common.of(first.args, second.args),
          next: commonOperations(first.next, second.next),
        };
      });
    });
    known.set(olds, (known.get(olds) ?? new Map()).set(news, operations));
    return operations;
  }

  const all = commonOperations(before.usage.operations, after.usage.operations);
  const isDisjoint = common.disjointness();
  const operations = all.filter(({ args }) => !isDisjoint[args]);
  if (after.usage.operations.length === 0)
    return { notes: [], reason: "It has no public constructor or static method." };
  if (operations.length === 0)
    return { notes: [], reason: ["Its signature changed, and no input suits both versions.", ...notes].join("\n") };
  const [why, ...more] = common.refusals;
  if (why) notes.add(`Some inputs were left out: ${why}${more.length > 0 ? `, and ${more.length} more` : ""}.`);
  if (common.hasChangedCallback)
    notes.add("A callback's parameters changed. Only those that both versions declare are compared.");
  const { shapes, links } = common;
  const isPartial = common.refusals.size > 0 || before.usage.isPartial || after.usage.isPartial;
  const { name, home } = after;
  return {
    notes: [...notes],
    plan: {
      name,
      callee: name === "default" ? home.name : name,
      shapes,
      links,
      operations,
      isPartial,
      ...classesOf(before, after),
    },
  };
}

function labelOf({ kind, member, signature }: TypedOperation): string {
  return `${kind === "call" ? "" : `${kind} `}${member ?? ""}${kind === "set" ? "" : signature}`;
}

function classesOf({ classes: olds }: Callable, { classes: news }: Callable): Pick<Plan, "hidden" | "renamed"> {
  const names = [...new Set([...olds.keys(), ...news.keys()])];
  const hidden = names.map((name) => {
    const versions = [olds.get(name) ?? [], news.get(name) ?? []].flat();
    const members = versions.flatMap((each) => [...each.keys()]);
    return [name, members.filter((member) => !versions.every((each) => each.get(member)))];
  });
  return { hidden: Object.fromEntries(hidden), renamed: names.filter((name) => olds.has(name) !== news.has(name)) };
}
