import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import remapping from "@jridgewell/remapping";
import type { PlacedLiteral } from "../../../lib/guided/dictionary.js";
import { instrument } from "./instrument.js";
import { readBundle } from "./read-bundle.js";

export interface Probed {
  url: string;
  literals: PlacedLiteral[];
}

/** Writes a copy of a bundle with probes in the project's own modules, and in the installed files that are `isWanted`. */
export function addProbes(url: string, root: string, isWanted?: (path: string) => boolean): Probed {
  const { path, text, mapText, isOwn } = readBundle(url, root, isWanted);
  const { code, literals } = instrument(text, isOwn);

  const copy = path.replace(/\.mjs$/, ".fuzz$&");
  const moves = code.generateMap({ hires: "boundary", source: "bundle" }).toString();
  writeFileSync(copy, code.toString());
  writeFileSync(`${copy}.map`, remapping([moves, mapText], () => null).toString());
  return { url: pathToFileURL(copy).href, literals };
}
