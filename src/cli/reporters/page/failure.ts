import { formatSite } from "../../../lib/base/stack.js";
import type { Failure } from "../../../lib/engine/result.js";
import { formatExcerpt } from "../../../lib/report/error.js";
import { adviceOnGivingUp, formatFinding } from "../../../lib/report/outcome.js";
import { formatEntries } from "../../../lib/report/steps.js";
import { formatDiff } from "../../../lib/value/diff.js";
import { type ErrorReport, headline } from "../../../lib/value/error.js";
import type { Branch, Cause, Explanation } from "../../../lib/value/explanation.js";
import { count, inert } from "../../../lib/value/text.js";
import type { PropertyResult } from "../../../runner/events.js";
import { type Child, el, fold, painted, section } from "./dom.js";

/** A longer shrink path starts folded. */
const SHORT_PATH = 12;
const COPIED_MS = 1500;

/** Why a property did not hold, or what `.fails` found. */
export function failureDetails(result: PropertyResult): Child[] {
  const { failure, counterexample, reason, discardedAt, runs, stoppedEarly } = result;
  if (counterexample) return failureParts(counterexample, runs, "Expected counterexample");
  if (failure) {
    const saved = failure.savedTo && el("p.aside", `Saved in ${failure.savedTo}`);
    return [...failureParts(failure, runs, "Counterexample"), section("Reproduce", command(failure.command), saved)];
  }
  if (reason === undefined) return [];
  const site = discardedAt && el("pre.frames", `at ${formatSite(discardedAt)}`);
  const title = stoppedEarly ? "Out of time" : "Too many discards";
  return [section(title, el("pre.message", reason), site, el("p", adviceOnGivingUp(result)))];
}

function failureParts(failure: Failure, runs: number, title: string): Child[] {
  const { inputs, entries, errors, output, flaky } = failure;
  return [
    flaky && el("p.warning", "Flaky: this failure did not recur when its case was run again."),
    entries.length > 0 &&
      section(
        title,
        el(
          "div.code.inputs",
          painted((paint) => formatEntries(entries, paint)),
        ),
      ),
    ...errors.map((error) => (error.explanation ? errorView(error, inputs) : section("Error", errorView(error)))),
    output && section("Console output", el("div.code", el("pre", output.trimEnd()))),
    failure.foundBy && section("Shrinking", ...shrinking(failure, runs)),
  ];
}

/** `shown` holds the inputs that are on the page already. */
export function errorView(error: ErrorReport, shown: readonly string[] = []): HTMLElement {
  const { explanation, comparison, excerpt, frames, causes = [] } = error;
  const stack = frames.map((frame) => `at ${frame.name ? `${frame.name} (${formatSite(frame)})` : formatSite(frame)}`);
  return el(
    "div.error",
    explanation ? explanationView(explanation, shown) : el("pre.message", headline(error).trimEnd()),
    comparison && diff(comparison),
    excerpt &&
      el(
        "div.code.excerpt",
        painted((paint) => formatExcerpt(excerpt, paint)),
      ),
    stack.length > 0 && el("pre.frames", stack.join("\n")),
    ...causes.map((cause) => el("div.cause", section("Caused by", errorView(cause)))),
  );
}

function diff({ expected, actual }: NonNullable<ErrorReport["comparison"]>): HTMLElement {
  const printed = painted((paint) => formatDiff(inert(expected), inert(actual), paint));
  return el("div.code.diff", printed);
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
      section("Root causes", el("p.aside", summary), limbs(causes.map(cause), axiomCount - causes.length)),
      section("Failure tree", limbs([branch(tree)], 0)),
    ),
  );
}

function limbs(children: readonly Child[], omitted: number): HTMLElement {
  const rest = omitted > 0 ? [el("span.dim", `… and ${count(omitted, "more", "more")}`)] : [];
  return el("ul.tree", ...[...children, ...rest].map((child) => el("li", child)));
}

function cause({ axiom, reasons, omitted }: Cause): HTMLElement {
  const views = reasons.map(({ message, comparison }) => el("div", message.trimEnd(), comparison && diff(comparison)));
  return fold("limb", [el("span.red", axiom)], () => [limbs(views, omitted)], true);
}

function branch({ name, children, omitted }: Branch): HTMLElement {
  if (children.length + omitted === 0) return el("span.red", name);
  return fold("limb", [name], () => [limbs(children.map(branch), omitted)], true);
}

function shrinking(failure: Failure, runs: number): Child[] {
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
  return [
    shrinks > 0 ? fold("shrinking", [finding], path, shrinks <= SHORT_PATH) : el("p", finding),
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
