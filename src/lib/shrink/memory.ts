import type { Domain } from "../choice/domain.js";
import type { Span, Trace, TracingSource } from "../choice/trace.js";
import { mix } from "../hash.js";

/** How a body ended. One that failed in another way than the one being shrunk has "passed". */
export type Ending = "failed" | "passed" | "discarded";

const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

/** 53 bits that stand for some choices. */
export function fingerprint(choices: readonly { value: number }[], start = 0, end = choices.length): number {
  let [a, b] = [0x243f6a88, 0x13198a2e];
  for (let i = start; i < end; i++) {
    const { value } = choices[i];
    float[0] = Number.isNaN(value) ? Number.NaN : value;
    a = mix(mix(a ^ words[0]) + words[1] + 1);
    b = mix(mix(b + words[1]) ^ words[0]) + 0x9e3779b9;
  }
  return (a >>> 0) * 2 ** 21 + (b >>> 11);
}

/** What a case asked of its source: a choice, to open a span of some kind, or to close one. */
type Request = { readonly domain: Domain; readonly value: number } | string | undefined;

/** The requests of one case, from the choice at which it parted from an earlier one. */
interface Script {
  readonly requests: readonly Request[];
  readonly ending: Ending;
  /** The cases that parted from this one, by where and with which value. */
  forks?: Map<string, Script>;
}

/** Some tens of megabytes. */
const MAX_REQUESTS = 1_000_000;

/**
 * The cases that have run. Arguments alone are known by their fingerprint. What a body will draw cannot
 * be seen without running it, so its requests are kept, and are played to a plan in the body's stead.
 */
export class Memory {
  private readonly endings = new Map<number, Ending>();
  private root: Script | undefined;
  private requestCount = 0;

  get hasDraws(): boolean {
    return this.root !== undefined;
  }

  /** How the body ended on these arguments, if it has run on them and drew nothing. */
  recall({ leaves }: Trace): Ending | undefined {
    return this.endings.get(fingerprint(leaves));
  }

  /** How the body would end, if `source` leads it down a path that it has taken before. */
  rehearse(source: TracingSource): Ending | undefined {
    let script = this.root;
    try {
      for (let at = 0; script && at < script.requests.length; at++) {
        const request: Request = script.requests[at];
        if (request === undefined) source.close();
        else if (typeof request === "string") source.open(request);
        else {
          const value = source.choose(request.domain);
          if (!Object.is(value, request.value)) [script, at] = [script.forks?.get(forkName(at, value)), 0];
        }
      }
    } catch {
      // The case grew too long, or a domain that runs the user's code threw.
      return "discarded";
    }
    return script?.ending;
  }

  remember(trace: Trace, ending: Ending, hasDrawn: boolean): void {
    if (!hasDrawn) return void this.endings.set(fingerprint(trace.leaves), ending);
    const requests = requestsOf(trace.root, []);
    if (!this.root || this.requestCount > MAX_REQUESTS) {
      this.root = { requests, ending };
      this.requestCount = requests.length;
      return;
    }
    let script = this.root;
    for (let i = 0, at = 0; i < requests.length; i++, at++) {
      const [made, known] = [requests[i], script.requests[at]];
      // The same choices led to other requests: the body is unsteady, or one of the two was cut short.
      if (typeof made !== typeof known || at >= script.requests.length) return;
      if (typeof made !== "object" || typeof known !== "object" || Object.is(made.value, known.value)) continue;
      script.forks ??= new Map();
      const fork = script.forks.get(forkName(at, made.value));
      if (!fork) {
        script.forks.set(forkName(at, made.value), { requests: requests.slice(i), ending });
        this.requestCount += requests.length - i;
        return;
      }
      [script, at] = [fork, 0];
    }
  }
}

function forkName(at: number, value: number): string {
  return `${at} ${Object.is(value, -0) ? "-0" : value}`;
}

function requestsOf(span: Span, requests: Request[]): Request[] {
  for (const node of span.children) {
    if ("domain" in node) requests.push({ domain: node.domain, value: node.value });
    else {
      requests.push(node.kind);
      requestsOf(node, requests).push(undefined);
    }
  }
  return requests;
}
