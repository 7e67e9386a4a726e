import { Branches } from "./domain.js";
import { Traits } from "./traits.js";

/** The span of one turn of the scheduler: which task goes next or when a call starts, and then perhaps a `FAULT`. */
export const TURN = new Traits({ isSingle: true });

/** Whether a call is made to fail. */
export const FAULT = new Branches(2);
