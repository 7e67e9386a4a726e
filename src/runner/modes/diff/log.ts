import { readFileSync } from "node:fs";
import { join } from "node:path";
import { addSteps, type SourceLine } from "../../bundle/probes/steps.js";
import type { Milestone } from "../../worker/diff/comparison.js";
import type { Checkout } from "./checkout.js";

/** Marks the changed code in the bundles, and reads what the workers noted as they ran it. */
export class ReachLog {
  readonly path: string;
  private readonly marks: SourceLine[][] = [];
  private readonly marked = new Set<string>();

  constructor(
    private readonly checkout: Checkout,
    scratch: string,
  ) {
    this.path = join(scratch, "reached");
  }

  mark(url: string, root: string): void {
    if (!this.marked.has(url)) addSteps(url, root, this.checkout.isChanged, this.marks);
    this.marked.add(url);
  }

  has(milestone: Milestone, id: number): boolean {
    return this.entries().has(`${milestone} ${id}`);
  }

  /** The changed lines of which some part never ran. A line that is in several bundles may have run in any. */
  unreached(): SourceLine[] {
    const entries = this.entries();
    const lines = this.marks.flatMap((each, id) => (entries.has(String(id)) ? [] : each));
    return [...new Map(lines.map((each) => [`${each.line} ${each.path}`, each])).values()];
  }

  private entries(): Set<string> {
    return new Set(readFileSync(this.path, { encoding: "utf8", flag: "a+" }).split("\n"));
  }
}
