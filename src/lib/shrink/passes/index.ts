import type { Passes } from "../shrinker.js";
import { joinLists, sortSiblings, swapParts } from "./arrange.js";
import { blankParts, shiftToEnd } from "./blank.js";
import { simplifyDates } from "./dates.js";
import { deleteAndRaise, deleteElements, deleteInParallel, deletePairs, mergeElements } from "./delete.js";
import { deleteAndCountDown, deleteWithIndices, deleteWithLength } from "./dependent.js";
import { deleteDraws, deleteWithDraws } from "./draws.js";
import { lowerFloatsTogether, simplifyFloats, tryShortFloats } from "./floats.js";
import { lowerAcrossGaps, lowerEach, lowerEqual, lowerGreatest, renumber } from "./numbers.js";
import { exchangeValues, lowerAll, lowerNear, lowerPairs, moveAmounts, swapValues, tradeOff } from "./related.js";
import { levelRows, packRows, renumberRows, scanRows, shiftRows } from "./rows.js";
import { takeSuggestions } from "./suggested.js";
import { gatherTotals } from "./totals.js";
import { hoistAndMend, hoistChildren, hoistDescendants, switchBranches } from "./trees.js";

/** In each list, what makes a case smaller comes before what only lowers its values. */
export const PASSES: Passes = {
  opening: [scanRows],
  main: [
    hoistChildren,
    deleteElements,
    deleteWithLength,
    takeSuggestions,
    gatherTotals,
    packRows,
    blankParts,
    levelRows,
    renumberRows,
    shiftRows,
    renumber,
    lowerEqual,
    lowerNear,
    simplifyFloats,
    lowerGreatest,
    lowerEach,
  ],
  rescue: [
    deleteWithIndices,
    deleteWithDraws,
    deleteInParallel,
    deleteDraws,
    joinLists,
    mergeElements,
    deletePairs,
    deleteAndCountDown,
    hoistDescendants,
    switchBranches,
    simplifyDates,
    shiftToEnd,
    sortSiblings,
    lowerFloatsTogether,
    lowerAll,
    moveAmounts,
    lowerPairs,
    swapValues,
    tradeOff,
    swapParts,
    exchangeValues,
    deleteAndRaise,
    hoistAndMend,
    tryShortFloats,
    lowerAcrossGaps,
  ],
};
