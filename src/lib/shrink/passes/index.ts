import type { Passes } from "../shrinker.js";
import { deleteAndAdjust } from "./adjust.js";
import { moveElements, reorderParts } from "./arrange.js";
import { blankParts } from "./blank.js";
import { takeCandidates } from "./candidates.js";
import { simplifyDates } from "./dates.js";
import { deleteElements } from "./delete.js";
import { simplifyFloats } from "./floats.js";
import { lowerAcrossGaps } from "./gaps.js";
import { deleteAndReindex } from "./indices.js";
import { deleteWithLength } from "./lengths.js";
import { fillLongLists, packLongLists, scanLongList } from "./long-lists.js";
import { lowerTogether, redistribute } from "./related.js";
import { deleteAndReschedule } from "./schedules.js";
import { deleteTogether } from "./together.js";
import { hoistSubtrees, switchBranches } from "./trees.js";
import { lowerValues, renumber } from "./values.js";

/** In each list, what makes a case smaller comes before what only lowers its values. */
export const PASSES: Passes = {
  opening: [scanLongList],
  main: [
    hoistSubtrees,
    deleteElements,
    deleteWithLength,
    takeCandidates,
    packLongLists,
    blankParts,
    fillLongLists,
    renumber,
    lowerTogether,
    simplifyFloats,
    lowerValues,
  ],
  rescue: [
    deleteAndReschedule,
    deleteAndReindex,
    deleteTogether,
    moveElements,
    deleteAndAdjust,
    hoistSubtrees,
    switchBranches,
    simplifyDates,
    reorderParts,
    lowerTogether,
    redistribute,
    renumber,
    simplifyFloats,
    lowerAcrossGaps,
  ],
};
