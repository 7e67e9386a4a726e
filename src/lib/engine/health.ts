import { now } from "../base/clock.js";
import type { Warnings } from "../base/current.js";
import { formatSite } from "../base/stack.js";
import type { Context } from "../case/context.js";
import { count } from "../value/text.js";
import type { Health, Tally } from "./result.js";

// How well the random cases suit a property.

const LOG_SCALE = 16;
const MAX_SAMPLES = 8;
/** A larger case would be slow to mutate, and to send. */
const MAX_SAMPLE_SIZE = 5000;
/** Shares of fewer cases than this say little. */
const ENOUGH = 20;
/** Making a case is slow if it takes all of these: so long, so long for each choice, and so many times its test. */
const SLOW = { ms: 2, msEach: 0.02, factor: 10 };

export function emptyHealth(): Health {
  return {
    cases: 0,
    discards: 0,
    retries: 0,
    rejectedSize: 0,
    sampled: 0,
    sampledSize: 0,
    samples: [],
    timed: 0,
    slow: 0,
  };
}

/** `a` holds the earlier cases. */
export function addHealth(a: Health | undefined, b: Health | undefined): Health | undefined {
  if (!a || !b) return a ?? b;
  const { samples, ...counts } = b;
  const sum = { ...a, samples: [...new Set([...a.samples, ...samples])].slice(0, MAX_SAMPLES) };
  for (const name of Object.keys(counts) as (keyof typeof counts)[]) sum[name] += counts[name];
  return sum;
}

/** Logarithms keep a few huge cases from hiding many tiny ones. They are whole, so that they add up alike in any order. */
function logSize(choices: number): number {
  return Math.round(LOG_SCALE * Math.log2(Math.max(choices, 1)));
}

/** The geometric mean of so many sizes, in choices. */
function meanSize(logSizes: number, count: number): number {
  return 2 ** (logSizes / LOG_SCALE / count);
}

/** Notes a case that was discarded, or that came after a rejection. The latter are a fair sample of all accepted ones. */
export function noteRejections(health: Health, { source, status }: Context): void {
  const { rejections } = source;
  if (rejections) {
    health.retries += rejections.count;
    health.rejectedSize += rejections.count * logSize(rejections.choices / rejections.count);
  }
  if (status === "discarded") {
    health.rejectedSize += logSize(source.length);
    return;
  }
  health.sampled++;
  health.sampledSize += logSize(source.length);
  if (health.samples.length === MAX_SAMPLES || source.length > MAX_SAMPLE_SIZE) return;
  const sample = source.since(0).join();
  if (!health.samples.includes(sample)) health.samples.push(sample);
}

export function choicesOf(sample: string): number[] {
  return sample === "" ? [] : sample.split(",").map(Number);
}

/** Notes a case that has just ended, whose arguments were made between these two times. */
export function noteTimes(health: Health, { source }: Context, began: number, prepared: number): void {
  const ms = prepared - began;
  const size = source.length + (source.rejections?.choices ?? 0);
  health.timed++;
  if (ms > SLOW.ms && ms > SLOW.msEach * size && ms > SLOW.factor * (now() - prepared)) health.slow++;
}

/** How many times larger the rejected values are than the accepted cases, if rejections are common. */
function skewOf({ cases, discards, retries, rejectedSize, sampled, sampledSize }: Health): number {
  const rejected = discards + retries;
  if (rejected < Math.max(ENOUGH, cases / 2) || sampled === 0) return 1;
  return meanSize(rejectedSize, rejected) / meanSize(sampledSize, sampled);
}

/** Whether random cases serve so badly that it is better to build on the accepted ones. */
export function isSparse(health: Health): boolean {
  const { samples, discards, cases } = health;
  // The more cases are discarded, the less the sizes need to differ.
  const leastSkew = discards > 20 * cases ? 0 : discards > 2 * cases ? 1.2 : 2;
  return samples.length > 0 && skewOf(health) > leastSkew;
}

/** The health checks of a property that held. */
export function healthWarnings({ health, discardSites }: Tally): Warnings {
  if (!health) return {};
  const [worst] = Object.values(discardSites).sort((a, b) => b.count + (b.retries ?? 0) - a.count - (a.retries ?? 0));
  const place = worst?.site ? ` at ${formatSite(worst.site)}:${worst.site.column}` : "";
  const culprit = `The ${worst?.reason ?? "filter"}${place}`;
  const [discards, trivial] = [describeWaste(health), describeTrivial(health)];
  const isSlow = health.timed >= ENOUGH / 2 && health.slow > health.timed / 2;
  return {
    ...(trivial && {
      trivial: `${culprit} ${trivial} Generate valid inputs directly, as by building them step by step.`,
    }),
    ...(discards && { discards: `${culprit} ${discards} Narrow the generator, or use map to make its values valid.` }),
    ...(isSlow && {
      slowGenerator:
        `Making the arguments takes over ${SLOW.factor} times as long as testing them. ` +
        "Look for slow work in a map, filter, flatMap or custom, and do what the cases share only once.",
    }),
  };
}

function describeWaste({ cases, discards, retries, rejectedSize, sampled, sampledSize }: Health): string | undefined {
  const share = (rejected: number): string => `${Math.floor((100 * rejected) / (rejected + cases))}%`;
  if (discards > 5 * Math.max(cases, ENOUGH))
    return `discarded most cases: ${share(discards)} of the random ones were lost.`;
  // Sizes tell a filter that rejects much from one that is applied to many elements.
  const waste = (retries * meanSize(rejectedSize, discards + retries)) / meanSize(sampledSize, sampled);
  const isWasteful = Math.min(retries, waste) > 20 * Math.max(cases, ENOUGH);
  return isWasteful ? `rejected most values: about ${Math.round(retries / cases)} for each case.` : undefined;
}

function describeTrivial(health: Health): string | undefined {
  const { cases, sampled, sampledSize, samples } = health;
  if (sampled < ENOUGH) return undefined;
  const isRepeated = samples.length <= 3 && sampled > cases / 4 && meanSize(sampledSize, sampled) < 100;
  if (isRepeated) return `let only ${count(samples.length, "distinct input")} through.`;
  const skew = skewOf(health);
  if (skew < 4) return undefined;
  return `accepted mostly tiny random cases: those that it rejected were ${Math.round(skew)} times as large.`;
}
