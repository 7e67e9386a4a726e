import { cpSync, existsSync, rmSync } from "node:fs";
import { basename, relative } from "node:path";
import { importedBy } from "../../bundle/types/inputs.js";
import { readText } from "../../project/text.js";
import type { Checkout } from "./checkout.js";
import { type Callable, type CompileError, nameOf, readPrograms } from "./exports.js";
import { possibleImporters } from "./importers.js";
import { type Distance, isIntact, Reach } from "./reach.js";

/** An export of the working tree, with its old version unless it was added. */
interface Present {
  before?: Callable;
  after: Callable;
  distance: Distance;
}

export type Pair = Present | { before: Callable; after?: never; distance?: never };

export interface Pairing {
  pairs: Pair[];
  errors: CompileError[];
}

/** Which files and exports are asked for. Paths are those of the working tree. */
export interface Selection {
  hasFile(path: string): boolean;
  hasExport(path: string, name: string): boolean;
}

/** Finds the selected exports that a change can reach, and the old version of each. */
export function findPairs(checkout: Checkout, selection: Selection, setup: readonly string[]): Pairing {
  const errors: CompileError[] = [];
  const { news, kept, setupModules } = readNew(checkout, selection, setup, errors);
  // Today's registrations have to make the old version's inputs too, from its own classes.
  for (const path of setupModules) {
    const copy = checkout.oldPathOf(path);
    if (!checkout.isOwnPlace(copy) || (existsSync(copy) && !setup.includes(path))) continue;
    rmSync(copy, { force: true });
    cpSync(path, copy);
  }
  const oldSetup = setup.map((path) => checkout.oldPathOf(path)).filter((path) => existsSync(path));
  const olds = readOld(checkout, selection, oldSetup, { news, kept }, errors);

  const unclaimed = new Set(olds.values());
  for (const pair of news) {
    pair.before = olds.get(keyOf(checkout.oldPathOf(pair.after.path), pair.after.name));
    if (pair.before?.isOwn === pair.after.isOwn) unclaimed.delete(pair.before);
  }
  for (const pair of news) pair.before ??= [...unclaimed].find((each) => isMoved(each, pair.after));
  for (const { before } of news) unclaimed.delete(before as Callable);
  const removed = [...unclaimed]
    .filter(({ isOwn, path, name }) => isOwn || !kept.has(keyOf(path, name)))
    .filter(({ path, name }) => selection.hasExport(checkout.inWorkingTree(path), name))
    .map((before) => ({ before }));
  return { pairs: withoutRepeats([...news, ...removed], checkout), errors };
}

interface WorkingTree {
  news: Present[];
  /** The old place of each name that a file still exports, whether or not it is among `news`. */
  kept: Set<string>;
}

function keyOf(path: string, name: string): string {
  return `${path}\n${name}`;
}

/** Also gives the modules that the setup files import. */
function readNew(
  checkout: Checkout,
  selection: Selection,
  setup: readonly string[],
  errors: CompileError[],
): WorkingTree & { setupModules: Set<string> } {
  const { changed } = checkout;
  const news: Present[] = [];
  const kept = new Set<string>();
  const setupModules = new Set(setup);
  const candidates = possibleImporters(checkout);
  readPrograms([...candidates].filter(selection.hasFile).sort(), setup, (reader, paths) => {
    const reach = new Reach(reader.program, candidates, checkout);
    for (const path of importedBy(reader.program, setup)) setupModules.add(path);
    for (const path of paths.filter((each) => changed.has(each) || reach.hasPartOf(each))) {
      const old = changed.get(path);
      const oldText = old && readText(old);
      errors.push(...reader.syntaxErrorsIn(path));
      for (const { symbol, via } of reader.exportsOf(path)) {
        kept.add(keyOf(checkout.oldPathOf(path), nameOf(symbol)));
        if (!selection.hasExport(path, nameOf(symbol))) continue;
        const isRedirected = oldText !== undefined && !via.every((each) => isIntact(each, oldText));
        const distance = via.length === 0 ? reach.distanceOf(symbol) : isRedirected ? "near" : "apart";
        // The others of a changed file are tried too, since they may share state that no name gives away.
        const after = (distance !== "apart" || (via.length === 0 && changed.has(path))) && reader.read(path, symbol);
        if (after) news.push({ after, distance });
      }
    }
  });
  return { news, kept, setupModules };
}

/** Reads the exports that are in the places of `afters`, and those that may have been moved or removed. */
function readOld(
  checkout: Checkout,
  selection: Selection,
  setup: readonly string[],
  { news, kept }: WorkingTree,
  errors: CompileError[],
): Map<string, Callable> {
  const afters = news.map(({ after }) => after);
  const places = new Set(afters.map(({ path, name }) => keyOf(checkout.oldPathOf(path), name)));
  const names = new Set(afters.map(({ name }) => name));
  const edited = new Set([
    ...checkout.deleted.filter((path) => selection.hasFile(checkout.inWorkingTree(path))),
    ...[...checkout.changed].flatMap(([path, old]) => (old && selection.hasFile(path) ? old : [])),
  ]);
  const all = new Set([...edited, ...afters.map(({ path }) => checkout.oldPathOf(path))]);
  const existing = [...all].filter((path) => existsSync(path));
  const olds = new Map<string, Callable>();
  readPrograms(existing, setup, (reader, paths) => {
    for (const path of paths) {
      errors.push(...reader.syntaxErrorsIn(path));
      for (const { symbol, via } of reader.exportsOf(path)) {
        const name = nameOf(symbol);
        const mayBeGone =
          (via.length === 0 || !kept.has(keyOf(path, name))) &&
          edited.has(path) &&
          (names.has(name) || selection.hasExport(checkout.inWorkingTree(path), name));
        const before = (places.has(keyOf(path, name)) || mayBeGone) && reader.read(path, symbol);
        if (before) olds.set(keyOf(path, name), before);
      }
    }
  });
  return olds;
}

function isMoved(before: Callable, after: Callable): boolean {
  const knownAs = ({ name, home, path }: Callable): string =>
    name !== "default" ? name : home.name !== "default" ? home.name : basename(path);
  return before.isOwn && after.isOwn && knownAs(before) === knownAs(after);
}

/** A function may be exported under several names, and by several files. It is listed once, where it is declared. */
function withoutRepeats(pairs: readonly Pair[], { folder, top }: Checkout): Pair[] {
  const homeOf = (root: string, each?: Callable): string | undefined =>
    each && keyOf(relative(root, each.home.path), each.home.name);
  const rank = ({ before, after = before }: Pair): number => (after?.isOwn ? Number(after.name === "default") : 2);
  const firsts = new Map<string, Pair>();
  for (const pair of pairs.toSorted((a, b) => rank(a) - rank(b))) {
    const [from, to] = [homeOf(folder, pair.before), homeOf(top, pair.after)];
    const isPassedOn = from === to && !pair.after?.isOwn;
    if (!isPassedOn && !firsts.has(`${from} ${to}`)) firsts.set(`${from} ${to}`, pair);
  }
  return [...firsts.values()];
}
