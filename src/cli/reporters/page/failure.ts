import { formatSite } from "../../../lib/base/stack.js";
import type { Failure } from "../../../lib/engine/result.js";
import { formatExcerpt, formatFields } from "../../../lib/report/error.js";
import { adviceOnGivingUp, formatFinding } from "../../../lib/report/outcome.js";
import { formatEntries } from "../../../lib/report/steps.js";
import { formatDiff } from "../../../lib/value/diff.js";
import { type ErrorReport, headline } from "../../../lib/value/error.js";
import type { Branch, Cause, Explanation } from "../../../lib/value/explanation.js";
import { withRuns } from "../../../lib/value/long-strings.js";
import type { Palette } from "../../../lib/value/palette.js";
import { count, inert } from "../../../lib/value/text.js";
import type { PropertyResult, ReportedFailure } from "../../../runner/events.js";
import { type Child, el, fold, painted, section } from "./dom.js";

/** A shrink path with more steps or more text starts folded. */
const SHORT_PATH = { steps: 12, characters: 600 };
/** Below this level of a tree, an only child is not indented. */
const DEEP = 3;
const COPIED_MS = 1500;

/** Why a property did not hold, or what `.fails` found. */
export function failureDetails(result: PropertyResult): Child[] {
  const { failure, otherFailures = [], counterexample, reason, discardedAt, runs, stoppedEarly } = result;
  if (counterexample) return failureParts(counterexample, runs, "Expected counterexample");
  if (failure) return [failure, ...otherFailures].map((each, i, all) => failureView(each, runs, i, all.length));
  if (reason === undefined) return [];
  const site = discardedAt && el("pre.frames", `at ${formatSite(discardedAt)}`);
  const title = stoppedEarly ? "Out of time" : "Too many discards";
  return [section(title, el("pre.message", reason), site, el("p", adviceOnGivingUp(result)))];
}

function failureView(failure: ReportedFailure, runs: number, index: number, total: number): HTMLElement {
  const saved = failure.savedTo && el("p.aside", `Saved in ${failure.savedTo}`);
  const view = el(
    "div.failure",
    total > 1 && el("h4", `Failure ${index + 1} of ${total}`),
    ...failureParts(failure, index === 0 ? runs : undefined, "Counterexample"),
    section("Reproduce", command(failure.command), saved),
  );
  view.tabIndex = -1;
  return view;
}

function failureParts(failure: Failure, runs: number | undefined, title: string): Child[] {
  const { inputs, entries, errors, output, flaky, expression = [], suspects = [], example } = failure;
  // Its bars would be broken by a line that wrapped.
  const hasTimeline = entries.some(({ kind }) => kind === "start" || kind === "release");
  return [
    flaky && el("p.warning", "Flaky: this failure did not recur when its case was run again."),
    entries.length > 0 &&
      section(
        title,
        block(hasTimeline ? "inputs.timeline" : "inputs", (paint) => formatEntries(entries, paint)),
      ),
    ...errors.map((error) => (error.explanation ? errorView(error, inputs) : section("Error", errorView(error)))),
    expression.length > 0 && section("Why it was false", el("ul.code.expression", ...expression.map(partView))),
    suspects.length > 0 && section("Only the failing cases run", suspectsView(suspects)),
    output && section("Console output", el("div.code", el("pre", output.trimEnd()))),
    failure.foundBy && section("Shrinking", ...shrinking(failure, runs)),
    example !== undefined && section("As an entry of examples", el("div.code.example", el("code", withRuns(example)))),
  ];
}

/** That the whole was false goes without saying. */
function partView({ text, value }: { text: string; value: string }, index: number): HTMLElement {
  const result = index === 0 && value === "false" ? [] : [" = ", el("span.cyan", value)];
  return el("li", el("code", text, ...result));
}

function suspectsView(suspects: NonNullable<Failure["suspects"]>): HTMLElement {
  const rows = suspects.map(({ file, line, text }) =>
    el("li", el("code.dim", `${file}:${line}`), el("code", text?.trim())),
  );
  return el("ul.code.suspects", ...rows);
}

/** `shown` holds the inputs that are on the page already. */
export function errorView(error: ErrorReport, shown: readonly string[] = []): HTMLElement {
  const { explanation, fields, comparison, excerpt, frames, causes = [] } = error;
  const stack = frames.map((frame) => `at ${frame.name ? `${frame.name} (${formatSite(frame)})` : formatSite(frame)}`);
  return el(
    "div.error",
    explanation ? explanationView(explanation, shown) : el("pre.message", headline(error).trimEnd()),
    fields && block("fields", (paint) => formatFields(fields, paint)),
    comparison && diff(comparison),
    excerpt && block("excerpt", (paint) => formatExcerpt(excerpt, paint)),
    stack.length > 0 && el("pre.frames", stack.join("\n")),
    ...causes.map((cause) => el("div.cause", section("Caused by", errorView(cause)))),
  );
}

function diff({ expected, actual }: NonNullable<ErrorReport["comparison"]>): HTMLElement {
  return block("diff", (paint) => formatDiff(inert(expected), inert(actual), paint, true));
}

function block(name: string, format: (paint: Palette) => string): HTMLElement {
  return el(`div.code.${name}`, painted(format));
}

function explanationView(explanation: Explanation, shown: readonly string[]): HTMLElement {
  const { name, input, axiomCount, causeCount, causes, tree } = explanation;
  const summary = `${count(axiomCount, "failed axiom")}, ${count(causeCount, "cause")} of failure.`;
  return el(
    "div.explanation",
    el("pre.message", `Property [${name}] failed.`),
    input !== undefined && input !== shown.join() && section("Input", el("div.code", el("pre.cyan", input))),
    el(
      "div.columns",
      section("Root causes", el("p.aside", summary), treeView(causes.map(cause), axiomCount - causes.length)),
      section("Failure tree", treeView([branch(tree)], 0)),
    ),
  );
}

function treeView(children: readonly Child[], omitted: number): HTMLElement {
  const rest = omitted > 0 ? [el("span.dim", `… and ${count(omitted, "more", "more")}`)] : [];
  return el("ul.tree", ...[...children, ...rest].map((child) => el("li", child)));
}

function cause({ axiom, reasons, omitted }: Cause): HTMLElement {
  const views = reasons.map(({ message, comparison }) => el("div", message.trimEnd(), comparison && diff(comparison)));
  return fold("branch", [el("span.red", axiom)], () => [treeView(views, omitted)], true);
}

function branch({ name, children, omitted }: Branch, depth = 0): HTMLElement {
  if (children.length + omitted === 0) return el("span.red", name);
  const views = (): HTMLElement[] => children.map((child) => branch(child, depth + 1));
  const isChain = depth >= DEEP && children.length + omitted === 1;
  return fold(isChain ? "branch.chain" : "branch", [name], () => [treeView(views(), omitted)], true);
}

function shrinking(failure: Failure, runs: number | undefined): Child[] {
  const { original, shrinks, shrinkPath, shrinkStopped } = failure;
  const path = (): Child[] => {
    const steps = shrinkPath.map((text, i) => {
      // After the gap in a long path, the steps are counted from its end.
      const isLate = i > shrinkPath.indexOf("…") && shrinkPath.includes("…");
      return [text === "…" ? "" : String(isLate ? shrinks - (shrinkPath.length - 1 - i) : i + 1), text];
    });
    const all = [["found", original.join(", ")], ...steps];
    return [el("ol.path", ...all.map(([step, text]) => el("li", el("span.dim", step), el("code", text))))];
  };
  const finding = formatFinding(failure, runs);
  const isShort = shrinks <= SHORT_PATH.steps && [...original, ...shrinkPath].join().length <= SHORT_PATH.characters;
  return [
    shrinks > 0 ? fold("shrinking", [finding], path, isShort) : el("p", finding),
    shrinkStopped && el("p.warning", `Shrinking stopped early, at ${shrinkStopped}: a simpler input may exist.`),
  ];
}

function command(text: string): HTMLElement {
  const code = el("code", text);
  const button = el("button.copy", "Copy");
  button.ariaLive = "polite";
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text);
      button.textContent = "Copied";
    } catch {
      // A page that is served over plain HTTP, or inside a frame, has no clipboard API.
      getSelection()?.selectAllChildren(code);
      button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
    }
    setTimeout(() => button.replaceChildren("Copy"), COPIED_MS);
  });
  return el("div.code.command", code, button);
}
