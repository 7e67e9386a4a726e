/** How much a report says. */
export enum VerbosityLevel {
  None = 0,
  Verbose = 1,
  VeryVerbose = 2,
}

/** The key of a method that prints its object in reports. */
export const toStringMethod: unique symbol = Symbol.for("fast-check/toStringMethod");

/** fast-check's API, on proptest's engine. */
export default { VerbosityLevel, toStringMethod };
