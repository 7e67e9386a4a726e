import type { Passes } from "../shrinker.js";
import { deleteElements, deletePairs, deleteWithIndices, deleteWithLength, mergeElements } from "./delete.js";
import { deleteWithDraws } from "./draws.js";
import { simplifyFloats } from "./floats.js";
import { lowerAcrossGaps, lowerEach, lowerEqual, renumber } from "./numbers.js";
import { exchangeValues, lowerAll, lowerNear, lowerPairs, moveAmounts, tradeOff } from "./related.js";
import {
  blankParts,
  hoistChildren,
  hoistDescendants,
  joinLists,
  sortSiblings,
  swapParts,
  switchBranches,
  takeSuggestions,
} from "./structure.js";

/** In each list, what makes a case smaller comes before what only lowers its values. */
export const PASSES: Passes = {
  main: [
    hoistChildren,
    deleteElements,
    deleteWithLength,
    takeSuggestions,
    blankParts,
    renumber,
    lowerEqual,
    lowerNear,
    simplifyFloats,
    lowerEach,
  ],
  rescue: [
    deleteWithIndices,
    deleteWithDraws,
    joinLists,
    mergeElements,
    deletePairs,
    hoistDescendants,
    switchBranches,
    sortSiblings,
    lowerAll,
    moveAmounts,
    lowerPairs,
    tradeOff,
    swapParts,
    exchangeValues,
    lowerAcrossGaps,
  ],
};
