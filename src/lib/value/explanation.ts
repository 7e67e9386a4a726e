import { formatDiff } from "./diff.js";
import type { Palette } from "./palette.js";
import { count, indent, inert } from "./text.js";

/** Why a proposition or a claim failed, as plain data of a bounded size. */
export interface Explanation {
  name: string;
  /** What a proposition was asked about, printed. A claim has none. */
  input?: string;
  /** How many axioms failed. `causes` holds the first of them. */
  axiomCount: number;
  /** How many distinct reasons they gave. */
  causeCount: number;
  causes: Cause[];
  tree: Branch;
}

/** A failed axiom. One that held, where it should not have, has "¬" before its name. */
export interface Cause {
  axiom: string;
  reasons: Reason[];
  /** How many more reasons there are. */
  omitted: number;
}

export interface Reason {
  message: string;
  /** The two sides of a failed `equal`, printed, when they are too long for the message. */
  comparison?: { expected: string; actual: string };
}

/** A part of the formula that explains the failure. */
export interface Branch {
  name: string;
  children: Branch[];
  /** How many more children there are. */
  omitted: number;
}

export function formatExplanation(explanation: Explanation, paint: Palette): string {
  const { name, input, axiomCount, causeCount, causes, tree } = explanation;
  const painted = (text: string, colour: Palette["red"]): string => inert(text).replace(/.+/g, (line) => colour(line));
  const fork = (head: string, children: string[], omitted: number): string => {
    const all = omitted > 0 ? [...children, paint.dim(`… and ${count(omitted, "more", "more")}`)] : children;
    const limbs = all.map((child, i) => {
      const [first, rest] = i < all.length - 1 ? ["├─", `${paint.dim("│")}  `] : ["└─", "   "];
      return `${paint.dim(first)} ${child.replace(/\n(.*)/g, (_, line) => `\n${rest}${line}`.replace(/ +$/, ""))}`;
    });
    return [head, ...limbs].join("\n");
  };
  const reason = ({ message, comparison: sides }: Reason): string =>
    inert(message).trimEnd() + (sides ? `\n${formatDiff(inert(sides.expected), inert(sides.actual), paint)}` : "");
  const cause = ({ axiom, reasons, omitted }: Cause): string =>
    fork(painted(axiom, paint.red), reasons.map(reason), omitted);
  const branch = ({ name, children, omitted }: Branch): string =>
    fork(painted(name, children.length + omitted > 0 ? String : paint.red), children.map(branch), omitted);

  const summary = `${count(axiomCount, "failed axiom")}, ${count(causeCount, "cause")} of failure.`;
  return [
    painted(`Property [${name}] failed.`, paint.red),
    input !== undefined && `${paint.bold("Input:")} ${painted(input, paint.cyan)}`,
    `${paint.bold("Root causes:")}\n${indent(fork(summary, causes.map(cause), axiomCount - causes.length))}`,
    `${paint.bold("Failure tree:")}\n${indent(branch(tree))}`,
  ]
    .filter(Boolean)
    .join("\n\n");
}
