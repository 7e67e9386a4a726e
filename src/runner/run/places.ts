import { formatSite } from "../../lib/base/stack.js";
import type { SourceMaps } from "../bundle/source-maps.js";

const PLACE = / at ((?:file:|https?:|\/|[A-Z]:\\).*?):(\d+):(\d+)/g;

/** Turns the places that `placeOf` wrote into a warning into places in the source. */
export function withSourcePlaces(text: string, sources: SourceMaps): string {
  return text.replace(PLACE, (_, file: string, line: string, column: string) => {
    const frame = sources.frame({ file, line: Number(line), column: Number(column) });
    return frame ? ` at ${formatSite(frame)}` : "";
  });
}
