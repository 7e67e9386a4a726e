import { readFileSync } from "node:fs";
import { join } from "node:path";
import { addSteps, type SourceLine } from "../../bundle/probes/steps.js";
import type { Milestone } from "../../worker/diff/comparison.js";
import type { Checkout } from "./checkout.js";

/** Marks the changed code in the bundles, and reads what the workers noted as they ran it. */
export class ReachLog {
  readonly path: string;
  private readonly marks: SourceLine[][] = [];
  /** The numbers of the marks in each bundle. */
  private readonly bundles = new Map<string, number[]>();

  constructor(
    private readonly checkout: Checkout,
    scratch: string,
  ) {
    this.path = join(scratch, "reached");
  }

  mark(url: string, root: string): void {
    if (this.bundles.has(url)) return;
    const { length } = this.marks;
    addSteps(url, root, this.checkout.isChanged, this.marks);
    this.bundles.set(url, [...this.marks.keys()].slice(length));
  }

  milestonesOf(id: number): (milestone: Milestone) => boolean {
    const entries = this.entries();
    return (milestone) => entries.has(`${milestone} ${id}`);
  }

  /** The changed lines of which some part never ran. A line that is in several bundles may have run in any. */
  unreached(): SourceLine[] {
    const entries = this.entries();
    const linesOf = (ids: number[]): Map<string, SourceLine> =>
      new Map(ids.flatMap((id) => this.marks[id].map((each) => [`${each.line} ${each.path}`, each] as const)));
    const bundles = Array.from(this.bundles.values(), (ids) => ({
      held: linesOf(ids),
      missed: linesOf(ids.filter((id) => !entries.has(String(id)))),
    }));
    const all = new Map(bundles.flatMap(({ missed }) => [...missed]));
    return [...all].flatMap(([key, line]) =>
      bundles.every(({ held, missed }) => missed.has(key) || !held.has(key)) ? line : [],
    );
  }

  private entries(): Set<string> {
    return new Set(readFileSync(this.path, { encoding: "utf8", flag: "a+" }).split("\n"));
  }
}
