import { formatSite, replacePlaces } from "../../lib/base/stack.js";
import type { SourceMaps } from "../bundle/source-maps.js";

/** Turns the places that `placeOf` wrote into a warning into places in the source. */
export function withSourcePlaces(text: string, sources: SourceMaps): string {
  return replacePlaces(text, (site) => {
    const frame = sources.frame(site);
    return frame && formatSite(frame);
  });
}
