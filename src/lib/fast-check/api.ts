// Everything that fast-check 4 exports, under the same names.

export {
  anything,
  type JsonSharedConstraints,
  type JsonValue,
  json,
  jsonValue,
  type ObjectConstraints,
  object,
} from "./arbitraries/anything.js";
export {
  type ArrayConstraints,
  array,
  type ShuffledSubarrayConstraints,
  type SparseArrayConstraints,
  type SubarrayConstraints,
  shuffledSubarray,
  sparseArray,
  subarray,
  tuple,
} from "./arbitraries/arrays.js";
export {
  chainUntil,
  type MaybeWeightedArbitrary,
  type OneOfConstraints,
  type OneOfValue,
  type OptionConstraints,
  oneof,
  option,
  type WeightedArbitrary,
} from "./arbitraries/choice.js";
export {
  constant,
  constantFrom,
  type FalsyContraints,
  type FalsyValue,
  falsy,
  mapToConstant,
} from "./arbitraries/constants.js";
export {
  createDepthIdentifier,
  type DepthContext,
  type DepthIdentifier,
  getDepthContextFor,
} from "./arbitraries/depth.js";
export { type ContextValue, context, type GeneratorValue, gen } from "./arbitraries/drawing.js";
export {
  type EntityGraphArbitraries,
  type EntityGraphConstraints,
  type EntityGraphConstraints as EntityGraphContraints,
  type EntityGraphRelations,
  type EntityGraphValue,
  entityGraph,
} from "./arbitraries/entity-graph.js";
export { compareBooleanFunc, compareFunc, func, infiniteStream } from "./arbitraries/functions.js";
export { type UuidConstraints, ulid, uuid } from "./arbitraries/identifiers.js";
export { type StringMatchingConstraints, stringMatching } from "./arbitraries/matching.js";
export {
  type BigIntConstraints,
  bigInt,
  boolean,
  type DateConstraints,
  type DoubleConstraints,
  date,
  double,
  type FloatConstraints,
  float,
  type IntegerConstraints,
  integer,
  maxSafeInteger,
  maxSafeNat,
  type NatConstraints,
  nat,
} from "./arbitraries/numbers.js";
export {
  type DictionaryConstraints,
  dictionary,
  type MapConstraints,
  map,
  type RecordConstraints,
  type RecordValue,
  record,
} from "./arbitraries/objects.js";
export {
  type LetrecLooselyTypedBuilder,
  type LetrecLooselyTypedTie,
  type LetrecTypedBuilder,
  type LetrecTypedTie,
  type LetrecValue,
  letrec,
  type Memo,
  memo,
} from "./arbitraries/recursion.js";
export type { DepthSize, SizeForArbitrary } from "./arbitraries/size.js";
export {
  base64String,
  type LoremConstraints,
  lorem,
  type MixedCaseConstraints,
  mixedCase,
  type StringConstraints,
  type StringSharedConstraints,
  string,
} from "./arbitraries/strings.js";
export {
  type BigIntArrayConstraints,
  bigInt64Array,
  bigUint64Array,
  type Float32ArrayConstraints,
  type Float64ArrayConstraints,
  float32Array,
  float64Array,
  type IntArrayConstraints,
  int8Array,
  int16Array,
  int32Array,
  uint8Array,
  uint8ClampedArray,
  uint16Array,
  uint32Array,
} from "./arbitraries/typed-arrays.js";
export {
  type SetConstraints,
  set,
  type UniqueArrayConstraints,
  type UniqueArrayConstraintsCustomCompare,
  type UniqueArrayConstraintsCustomCompareSelect,
  type UniqueArrayConstraintsRecommended,
  type UniqueArraySharedConstraints,
  uniqueArray,
} from "./arbitraries/unique.js";
export {
  domain,
  emailAddress,
  ipV4,
  ipV4Extended,
  ipV6,
  type WebAuthorityConstraints,
  type WebConstraints as DomainConstraints,
  type WebConstraints as EmailAddressConstraints,
  type WebConstraints as WebFragmentsConstraints,
  type WebConstraints as WebPathConstraints,
  type WebConstraints as WebQueryParametersConstraints,
  type WebConstraints as WebSegmentConstraints,
  type WebUrlConstraints,
  webAuthority,
  webFragments,
  webPath,
  webQueryParameters,
  webSegment,
  webUrl,
} from "./arbitraries/web.js";
export { type CloneValue, clone, limitShrink, noBias, noShrink } from "./arbitraries/wrappers.js";
export { Arbitrary, Unsupported as Random, Unsupported as Value } from "./arbitrary.js";
export { cloneIfNeeded, cloneMethod, hasCloneMethod, type WithCloneMethod } from "./clone.js";
export {
  type AsyncCommand,
  asyncModelRun,
  type Command,
  type CommandsContraints,
  commands,
  type ICommand,
  type ModelRunAsyncSetup,
  type ModelRunSetup,
  modelRun,
  scheduledModelRun,
} from "./commands.js";
export { assert, check } from "./run/assert.js";
export { afterEach, beforeEach } from "./run/hooks.js";
export {
  configureGlobal,
  type GlobalAsyncPropertyHookFunction,
  type GlobalParameters,
  type GlobalPropertyHookFunction,
  readConfigureGlobal,
  resetConfigureGlobal,
  type Size,
} from "./run/parameters.js";
export {
  type InterruptAfterTimeLimitOptions,
  ignoreEqualValues,
  installGlobalPlugin,
  interruptAfterTimeLimit,
  skipEqualValues,
  timeout,
  unbiased,
} from "./run/plugins.js";
export { PreconditionFailure, pre } from "./run/pre.js";
export {
  type AsyncPropertyHookFunction,
  asyncProperty,
  type IAsyncProperty,
  type IAsyncPropertyWithHooks,
  type IProperty,
  type IPropertyWithHooks,
  type IRawProperty,
  type PropertyHookFunction,
  property,
} from "./run/property.js";
export { asyncDefaultReportMessage, defaultReportMessage } from "./run/report.js";
export { sample, statistics } from "./run/sample.js";
export {
  ExecutionStatus,
  type ExecutionTree,
  type Parameters,
  type Plugin,
  type PluginInstance,
  type PluginStore,
  type PropertyFailure,
  type RunDetails,
  type RunDetailsCommon,
  type RunDetailsFailureInterrupted,
  type RunDetailsFailureProperty,
  type RunDetailsFailureTooManySkips,
  type RunDetailsSuccess,
  type UniversalPlugin,
  VerbosityLevel,
} from "./run/types.js";
export {
  type Scheduler,
  type SchedulerAct,
  type SchedulerConstraints,
  type SchedulerReportItem,
  type SchedulerSequenceItem,
  scheduler,
  schedulerFor,
} from "./scheduler.js";
export { Stream, stream } from "./stream.js";
export {
  asyncStringify,
  asyncToStringMethod,
  hasAsyncToStringMethod,
  hash,
  hasToStringMethod,
  stringify,
  toStringMethod,
  type WithAsyncToStringMethod,
  type WithToStringMethod,
} from "./stringify.js";

/** The release of fast-check whose API this follows. */
export const __version: string = "4.11.1";
