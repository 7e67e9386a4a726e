// State machines whose steps use what earlier ones made, and the ways to keep such things.
import { gen, runProperty } from "proptest";

/** A pool as a user would write one. `drawIndex` is given the length of the list. */
const listOf = (drawIndex) => (t) => {
  const things = [];
  const index = () => t.assume(things.length > 0) ?? drawIndex(t, things.length);
  return {
    add: (thing) => void things.push(thing),
    pick: () => things[index()],
    take: () => things.splice(index(), 1)[0],
  };
};

export const collections = {
  "a pool": (t) => t.pool(),
  indices: listOf((t, length) => t.draw(gen.int(0, length - 1))),
  remainders: listOf((t, length) => t.draw(gen.int(0, 1000)) % length),
};

/** The length of the shortest failing sequence, and the actions. */
export const machines = {
  "a chain of copies": [
    5,
    (files) => ({
      create: () => files.add(0),
      remove: () => void files.take(),
      copy: () => files.add(files.pick() + 1),
      read: () => files.pick() < 3,
    }),
  ],
  "a long rope": [
    5,
    (ropes) => ({
      make: () => ropes.add(1),
      join: () => ropes.add(ropes.pick() + ropes.pick()),
      drop: () => void ropes.take(),
      measure: () => ropes.pick() < 6,
    }),
  ],
  "a cycle of three": [
    6,
    (nodes) => ({
      add: () => nodes.add({}),
      drop: () => void nodes.take(),
      link() {
        const [from, to] = [nodes.pick(), nodes.pick()];
        from.next = to;
        return from === to || to.next?.next !== from;
      },
    }),
  ],
  "a file whose old folder has gone": [
    6,
    (folders, files) => ({
      mkdir: () => folders.add({}),
      touch: () => files.add({ folder: folders.pick() }),
      move() {
        const [file, folder] = [files.pick(), folders.pick()];
        if (file.folder !== folder) Object.assign(file, { old: file.folder, folder });
      },
      rm: () => void files.take(),
      rmdir: () => void Object.assign(folders.take(), { isGone: true }),
      stat: () => !files.pick().old?.isGone,
    }),
  ],
};

/** How many steps the counterexample has on one seed, and how many attempts shrinking took. */
export function shrinkMachine(actionsOn, collection, seed) {
  const { report } = runProperty({ seed, runs: 5000 }, (t) => t.repeat(actionsOn(collection(t), collection(t))));
  return {
    steps: report.match(/^ +\d+\. /gm)?.length,
    attempts: Number(report.match(/([\d,]+) attempt/)?.[1].replaceAll(",", "") ?? 0),
  };
}
