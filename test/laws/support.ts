import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gen, type TestContext } from "proptest";
import { UsageError } from "../../src/lib/base/usage.js";

// In these laws "proptest" is the built tool that does the testing, and ../../src is the copy under test.

/** An empty folder that lasts as long as the case. */
export function folderFor(t: TestContext): string {
  const folder = mkdtempSync(join(tmpdir(), "proptest-law-"));
  t.cleanup(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** What `action` gives, or nothing if it refuses in the proper way. Any other error fails the case. */
export function unlessRefused<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (thrown) {
    if (thrown instanceof UsageError) return undefined;
    throw thrown;
  }
}

/** A function that cuts a stretch out of some bytes, and puts others in its place. */
export const splice = gen
  .tuple(gen.nat(), gen.int(0, 8), gen.bytes({ max: 4 }))
  .map(([at, cut, added]) => (bytes: Uint8Array) => {
    const start = at % (bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, start), added, bytes.subarray(start + cut)]);
  });

/** The JSON text of `data`, with one part at any depth left out or replaced by a value of any kind. */
export function damage(data: object, t: TestContext): string {
  const copy = JSON.parse(JSON.stringify(data));
  const placesIn = (holder: object, path: string): [string, object, string][] =>
    Object.entries(holder).flatMap(([key, part]) => [
      [`${path}.${key}`, holder, key] as [string, object, string],
      ...(Object(part) === part ? placesIn(part, `${path}.${key}`) : []),
    ]);
  const places = placesIn(copy, "");
  const [path, holder, key] = places[t.draw(gen.nat({ max: places.length - 1, distribution: "uniform" }))];
  Reflect.set(holder, key, t.draw(gen.oneOf(gen.pick([undefined, null, [null], {}]), gen.json({ maxDepth: 1 })), path));
  return JSON.stringify(copy);
}
