import { addSpecimens, cutoffsOf } from "../../lib/case/statistics/profile.js";
import type { Range } from "../../lib/choice/range.js";
import type { Counts, PropertyInfo } from "../../lib/engine/result.js";
import { joinResults, overran, type SearchJob, type SearchResult } from "../../lib/engine/search.js";
import { addCounts, addTallies, emptyTally } from "../../lib/engine/tally.js";
import type { Detail } from "../events.js";

export interface Slice extends SearchResult {
  details: Detail[];
}

/** Runs the start of a job's range on some worker; may give nothing once `isWanted` is false. */
export type RunSlice = (job: SearchJob, isWanted: () => boolean) => Promise<Slice | undefined>;

interface Piece {
  range: Range;
  /** What the piece has shown so far. A piece that pauses grows, so that a long run holds few pieces. */
  done?: Slice;
  finished: boolean;
}

/**
 * Covers a search job's range with as many workers as are free, and gives the result that one
 * worker would have: pieces are counted in order, and nothing after the first stop counts.
 */
export function searchInPieces(
  info: PropertyInfo,
  job: SearchJob,
  runSlice: RunSlice,
  /** How many workers the search has, or can have at once. */
  workers: () => number,
  onCounted: (details: Detail[], progress: Counts) => void,
): Promise<Pick<SearchResult, "tally" | "stop">> {
  const pieces: Piece[] = [];
  let tally = emptyTally();
  const knownBefore = (): Counts => addCounts(job.before, tally);

  return new Promise((resolve, reject) => {
    function add(range: Range, at: number): void {
      const piece = { range, finished: false };
      pieces.splice(at, 0, piece);
      advance(piece, range).catch(reject);
    }

    async function advance(piece: Piece, range: Range): Promise<void> {
      const before = addCounts(knownBefore(), piece.done?.tally ?? emptyTally());
      const cutoffs = job.cutoffs && cutoffsOf(addSpecimens(tally.specimens, piece.done?.tally.specimens));
      const slice = await runSlice({ ...job, range, before, cutoffs }, () => pieces.includes(piece));
      if (!slice || !pieces.includes(piece)) return;
      const hasFreeWorker = workers() > pieces.filter(({ finished }) => !finished).length;
      const [next, ...others] = hasFreeWorker ? slice.rest : undivided(slice.rest);
      piece.done = join(piece.done, slice);
      piece.finished = !next;
      for (const other of others) add(other, pieces.indexOf(piece) + 1);
      if (next) piece.range = { from: piece.range.from, to: next.to };
      if (slice.stop) pieces.splice(pieces.indexOf(piece) + 1);
      count(piece, next);
      if (next && pieces.includes(piece)) advance(piece, next).catch(reject);
    }

    /** Moves what the first pieces have shown into the total. */
    function count(latest: Piece, next: Range | undefined): void {
      const details: Detail[] = [];
      let stop: SearchResult["stop"];
      for (let [piece] = pieces; piece?.done && !stop; [piece] = pieces) {
        const { done } = piece;
        if (overran(info, job, done, knownBefore())) {
          // It ran without knowing the counts before it, and went too far. Now they are known.
          pieces.length = 0;
          add({ from: piece.range.from, to: job.range.to }, 0);
          break;
        }
        if (!piece.finished && piece !== latest) break;
        tally = addTallies(tally, done.tally);
        for (const detail of done.details) details.push(detail);
        stop = done.stop;
        piece.done = undefined;
        if (piece.finished) pieces.shift();
        else piece.range = next as Range;
      }
      const ahead = pieces.flatMap(({ done }) => done?.tally ?? []);
      onCounted(details, ahead.reduce(addCounts, knownBefore()));
      if (pieces.length === 0) resolve({ tally, stop });
    }

    add(job.range, 0);
  });
}

function undivided(ranges: Range[]): Range[] {
  return ranges.length > 1 ? [{ from: ranges[0].from, to: ranges[1].to }] : ranges;
}

function join(earlier: Slice | undefined, later: Slice): Slice {
  if (!earlier) return later;
  return { ...joinResults(earlier, later), details: earlier.details.concat(later.details) };
}
