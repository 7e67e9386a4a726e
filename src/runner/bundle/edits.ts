import { decode, encode } from "@jridgewell/sourcemap-codec";

/** A bundle's text, and its source map as JSON. */
export interface Mapped {
  code: string;
  map: string;
}

/** Replaces a part of one line. Edits do not overlap, and add no line. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** An edit that moves nothing, and so costs the source map nothing. */
export function padded(start: number, end: number, text = ""): Edit {
  return { start, end, text: text.padStart(end - start) };
}

/** Decodes only the lines of the map in which something moves. Remapping a whole bundle would take far longer. */
export function applyEdits({ code, map }: Mapped, edits: readonly Edit[]): Mapped {
  const moves = new Map<number, { from: number; by: number }[]>();
  let [edited, done, line, lineStart] = ["", 0, 0, 0];
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    edited += code.slice(done, start) + text;
    done = end;
    const by = text.length - (end - start);
    if (by === 0) continue;
    for (let next = code.indexOf("\n", lineStart); next >= 0 && next < start; next = code.indexOf("\n", lineStart)) {
      [line, lineStart] = [line + 1, next + 1];
    }
    moves.set(line, [...(moves.get(line) ?? []), { from: end - lineStart, by }]);
  }
  edited += code.slice(done);
  if (moves.size === 0) return { code: edited, map };

  const parsed = JSON.parse(map);
  const lines: string[] = parsed.mappings.split(";");
  for (const [i, shifts] of moves) {
    // Only the columns start afresh in each line. The other fields come out wrong, and go back as they were.
    const [segments] = decode(lines[i] ?? "");
    for (const segment of segments) {
      segment[0] += shifts.reduce((sum, { from, by }) => (segment[0] >= from ? sum + by : sum), 0);
    }
    lines[i] = encode([segments]);
  }
  return { code: edited, map: JSON.stringify({ ...parsed, mappings: lines.join(";") }) };
}
