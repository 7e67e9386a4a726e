import { cpSync, existsSync, rmSync } from "node:fs";
import { basename, relative } from "node:path";
import { importedBy } from "../../bundle/types/inputs.js";
import { readText } from "../../project/text.js";
import type { Checkout } from "./checkout.js";
import { type Callable, type CompileError, nameOf, readPrograms } from "./exports.js";
import { possibleImporters } from "./importers.js";
import { isIntact, Reach } from "./reach.js";

/** The two versions of an export. One that was added or removed has only one. */
export type Pair = { isReached?: boolean } & (
  | { before?: Callable; after: Callable }
  | { before: Callable; after?: never }
);

export interface Pairing {
  pairs: Pair[];
  errors: CompileError[];
}

/** Finds the exports of the files that `isWanted` which a change can reach, and the old version of each. */
export function findPairs(checkout: Checkout, isWanted: (path: string) => boolean, setup: readonly string[]): Pairing {
  const { changed } = checkout;
  const errors: CompileError[] = [];
  const news: Pair[] = [];
  const setupModules = new Set(setup);
  const candidates = possibleImporters(checkout);
  readPrograms([...candidates].filter(isWanted).sort(), setup, (reader, paths) => {
    const reach = new Reach(reader.program, candidates, checkout);
    for (const path of importedBy(reader.program, setup)) setupModules.add(path);
    for (const path of paths.filter((each) => changed.has(each) || reach.hasPartOf(each))) {
      const old = changed.get(path);
      const oldText = old && readText(old);
      errors.push(...reader.syntaxErrorsIn(path));
      for (const { symbol, via } of reader.exportsOf(path)) {
        const isRedirected = oldText !== undefined && !via.every((each) => isIntact(each, oldText));
        const isReached = via.length > 0 ? isRedirected : reach.has(symbol);
        // The others of a changed file are tried too, since they may share state that no name gives away.
        const after = (isReached || (via.length === 0 && changed.has(path))) && reader.read(path, symbol);
        if (after) news.push({ after, isReached });
      }
    }
  });

  // Today's registrations have to make the old version's inputs too, from its own classes.
  for (const path of setupModules) {
    const copy = checkout.oldPathOf(path);
    if (!checkout.isOwnPlace(copy) || (existsSync(copy) && !setup.includes(path))) continue;
    rmSync(copy, { force: true });
    cpSync(path, copy);
  }
  const oldSetup = setup.map((path) => checkout.oldPathOf(path)).filter((path) => existsSync(path));

  const keyOf = (path: string, name: string): string => `${path}\n${name}`;
  const placeOf = ({ path, name }: Callable): string => keyOf(checkout.oldPathOf(path), name);
  const afters = news.map(({ after }) => after as Callable);
  const places = new Set(afters.map(placeOf));
  const gone = checkout.deleted.filter((path) => isWanted(checkout.inWorkingTree(path)));
  const edited = new Set([...gone, ...[...changed].flatMap(([path, old]) => (old && isWanted(path) ? old : []))]);
  const oldPaths = new Set([...edited, ...afters.map(({ path }) => checkout.oldPathOf(path))]);
  const olds = new Map<string, Callable>();
  readPrograms(
    [...oldPaths].filter((path) => existsSync(path)),
    oldSetup,
    (reader, paths) => {
      for (const path of paths) {
        errors.push(...reader.syntaxErrorsIn(path));
        for (const { symbol, via } of reader.exportsOf(path)) {
          const key = keyOf(path, nameOf(symbol));
          const before = (places.has(key) || (via.length === 0 && edited.has(path))) && reader.read(path, symbol);
          if (before) olds.set(key, before);
        }
      }
    },
  );

  const unclaimed = new Set(olds.values());
  for (const pair of news) {
    pair.before = olds.get(placeOf(pair.after as Callable));
    if (pair.before?.isOwn === pair.after?.isOwn) unclaimed.delete(pair.before as Callable);
  }
  for (const pair of news) pair.before ??= [...unclaimed].find((each) => isMoved(each, pair.after as Callable));
  for (const { before } of news) unclaimed.delete(before as Callable);
  const removed = [...unclaimed].flatMap((before) => (before.isOwn ? { before } : []));
  return { pairs: [...withoutRepeats(news, checkout), ...removed], errors };
}

function isMoved(before: Callable, after: Callable): boolean {
  const knownAs = ({ name, home, path }: Callable): string =>
    name !== "default" ? name : home.name !== "default" ? home.name : basename(path);
  return before.isOwn && after.isOwn && knownAs(before) === knownAs(after);
}

/** A function may be exported under several names, and by several files. It is compared once, where it is declared. */
function withoutRepeats(pairs: readonly Pair[], { folder, top }: Checkout): Pair[] {
  const seen = new Set<string>();
  const rank = ({ after }: Pair): number => (after?.isOwn ? Number(after.name === "default") : 2);
  const kept = pairs
    .toSorted((a, b) => rank(a) - rank(b))
    .filter(({ before, after }) => {
      const [from, to] = [[folder, before] as const, [top, after] as const].map(
        ([root, each]) => each && `${relative(root, each.home.path)}\n${each.home.name}`,
      );
      const isPassedOn = !after?.isOwn && (!before || from === to);
      return !isPassedOn && !seen.has(`${from}\n${to}`) && seen.add(`${from}\n${to}`);
    });
  return pairs.filter((pair) => kept.includes(pair));
}
