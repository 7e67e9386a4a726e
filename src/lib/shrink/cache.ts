import type { Node, Request, Trace } from "../choice/trace.js";
import type { TracingSource } from "../choice/tracing.js";
import { mix } from "../value/hash.js";
import { endOf } from "./tree.js";

/** How a body ended. One that failed in another way than the one being shrunk has "passed". */
export type Ending = "failed" | "passed" | "discarded";

const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

/** 53 bits that stand for some choices. */
export function fingerprint(choices: ArrayLike<number>, start = 0, end = choices.length): number {
  let a = 0x243f6a88;
  let b = 0x13198a2e;
  for (let i = start; i < end; i++) {
    float[0] = Number.isNaN(choices[i]) ? Number.NaN : choices[i];
    a = mix((mix(a ^ words[0]) + words[1] + 1) | 0);
    b = (mix(mix((b + words[1]) | 0) ^ words[0]) + 0x3779b9) | 0;
  }
  return (a >>> 0) * 2 ** 21 + (b >>> 11);
}

/** The fingerprint of some nodes that follow each other. */
export function keyOf({ values }: Trace, nodes: readonly Node[]): number {
  return nodes.length === 0 ? 0 : fingerprint(values, nodes[0].start, endOf(nodes[nodes.length - 1]));
}

/** One run of a body, from the choice at which it parted from an earlier one. */
interface Script {
  readonly requests: readonly Request[];
  /** What the choices among the requests came to. */
  readonly values: Float64Array;
  readonly ending: Ending;
  /** The runs that parted from this one, by where and with which value. */
  forks?: Map<string, Script>;
}

/** Some tens of megabytes. */
const MAX_REQUESTS = 2_000_000;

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
  recall(source: TracingSource): Ending | undefined {
    return this.endings.get(fingerprint(source.recorded));
  }

  /** How the body would end, if `source` leads it down a path that it has taken before. */
  rehearse(source: TracingSource): Ending | undefined {
    let script = this.root;
    try {
      for (let at = 0, choice = 0; script && at < script.requests.length; at++) {
        const request: Request = script.requests[at];
        if (request === undefined) source.close();
        else if (typeof request === "string") source.open(request);
        else {
          const value = source.choose(request);
          if (Object.is(value, script.values[choice++])) continue;
          [script, at, choice] = [script.forks?.get(forkName(at, value)), 0, 1];
        }
      }
    } catch {
      // The case grew too long, or a domain that runs the user's code threw.
      return "discarded";
    }
    return script?.ending;
  }

  remember(source: TracingSource, ending: Ending, hasDrawn: boolean): void {
    const { recorded } = source;
    if (!hasDrawn) return void this.endings.set(fingerprint(recorded), ending);
    const { requests } = source;
    const scriptFrom = (request: number, choice: number): Script => {
      this.requestCount += requests.length - request;
      return { requests: requests.slice(request), values: recorded.slice(choice), ending };
    };
    if (!this.root || this.requestCount > MAX_REQUESTS) {
      this.requestCount = 0;
      this.root = scriptFrom(0, 0);
      return;
    }
    let script = this.root;
    for (let i = 0, made = 0, at = 0, choice = 0; i < requests.length; i++, at++) {
      // The same choices led to other requests: the body is unsteady, or one of the two runs was cut short.
      if (at >= script.requests.length || typeof requests[i] !== typeof script.requests[at]) return;
      if (typeof requests[i] !== "object") continue;
      const value = recorded[made++];
      if (Object.is(value, script.values[choice++])) continue;
      script.forks ??= new Map();
      const fork = script.forks.get(forkName(at, value));
      if (!fork) return void script.forks.set(forkName(at, value), scriptFrom(i, made - 1));
      [script, at, choice] = [fork, 0, 1];
    }
  }
}

function forkName(at: number, value: number): string {
  return `${at} ${Object.is(value, -0) ? "-0" : value}`;
}
