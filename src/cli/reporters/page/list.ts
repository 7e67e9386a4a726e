import { count } from "../../../lib/value/text.js";
import { hasFailed, type PropertyResult } from "../../../runner/events.js";
import { duration } from "../duration.js";
import { charts, doubtsOf } from "./charts.js";
import { type Child, el, fold, section } from "./dom.js";
import { failureDetails } from "./failure.js";
import { sparkline } from "./histogram.js";
import { stringsIn, textOf } from "./search.js";

/** Only so many lines are made at a time, so that the size of a run does not slow the page. */
const BATCH = 200;
export const OPEN_FAILURES = 10;
const MARKS = { passed: "✓", proved: "✓", failed: "✗", "gave-up": "✗", skipped: "–" };

/** The properties, failures first and then by file. */
export class List {
  readonly element = el("div.list");
  private readonly more = el("button.more");
  private readonly views = new Map<PropertyResult, HTMLElement>();
  private results: readonly PropertyResult[] = [];
  private shown = 0;

  constructor() {
    this.more.addEventListener("click", () => this.extend()?.querySelector("summary")?.focus());
  }

  show(results: readonly PropertyResult[]): void {
    this.results = [...results.filter(hasFailed), ...results.filter((result) => !hasFailed(result))];
    this.shown = 0;
    this.element.replaceChildren();
    this.extend();
  }

  /** Adds the next batch, and returns its first line. */
  extend(): HTMLElement | undefined {
    const { results, shown, more } = this;
    const groupOf = (result: PropertyResult): string => (hasFailed(result) ? "Failures" : result.file);
    more.remove();
    for (; this.shown < Math.min(results.length, shown + BATCH); this.shown++) {
      const [previous, result] = [results[this.shown - 1], results[this.shown]];
      if (!previous || groupOf(previous) !== groupOf(result)) {
        this.element.append(el(hasFailed(result) ? "h2" : "h2.file", groupOf(result)), el("div.group"));
      }
      // A line is kept, so that filtering does not fold what was opened.
      const view = this.views.get(result) ?? propertyView(result, hasFailed(result) && this.shown < OPEN_FAILURES);
      this.views.set(result, view);
      this.element.lastElementChild?.append(view);
    }
    more.textContent = `Show more (${count(results.length - this.shown, "left", "left")})`;
    if (this.shown < results.length) this.element.append(more);
    return this.views.get(results[shown]);
  }
}

/** What the filter searches. Without `isDrawn`, that lacks the page's own words, such as its captions. */
export function searchedText(result: PropertyResult, isDrawn: boolean): string {
  if (isDrawn) return `${result.file} ${textOf(propertyView(result, false))}`;
  return stringsIn([result, noteOf(result), doubtsOf(result)]);
}

function propertyView(result: PropertyResult, open: boolean): HTMLElement {
  const { status, name, file, line, profile } = result;
  const mark = el("span.mark", MARKS[status]);
  mark.role = "img";
  mark.ariaLabel = status;
  const tags = doubtsOf(result).map((doubt) => el("span.tag", doubt));
  if (tags.length === 0 && result.warnings.length > 0) tags.push(el("span.tag", "warning"));
  const summary = [
    mark,
    el("span.title", el("span.name", name), ...tags),
    hasFailed(result) ? el("span.place", line ? `${file}:${line}` : file) : sparkline(profile),
    el("span.note", noteOf(result)),
  ];
  const view = fold(`property.${status}`, summary, () => content(result), open);
  // A click anywhere in it makes it the one that the keys act on.
  view.tabIndex = -1;
  return view;
}

function noteOf({ status, runs, counterexample, failure, otherFailures = [], stoppedEarly }: PropertyResult): string {
  const cases = count(runs, "case") + (stoppedEarly ? ", stopped by maxTime" : "");
  return {
    passed: counterexample ? "fails as expected" : cases,
    proved: `proved, ${cases}`,
    failed:
      (otherFailures.length > 0 ? `failed in ${otherFailures.length + 1} ways` : "failed") +
      (failure?.flaky ? " (flaky)" : ""),
    "gave-up": "gave up",
    skipped: runs > 0 ? `stopped after ${cases}` : "skipped",
  }[status];
}

function content(result: PropertyResult): Child[] {
  const { warnings, notProved, runs, discards, durationMs, seed, failure, fuzz, targets = [] } = result;
  const best = targets.map(({ label, score, inputs }) =>
    el("li", el("b", `${label || "score"}: ${score} `), el("code", inputs.join(", "))),
  );
  const facts = `${count(runs, "case")} and ${count(discards, "discard")} in ${duration(durationMs)}, seed ${seed}`;
  return [
    ...warnings.map((warning) => el("p.warning", warning)),
    notProved && el("p.warning", `Not proved: ${notProved}`),
    ...failureDetails(result),
    fuzz && el("p", `Fuzzed to ${count(fuzz.branches, "branch", "branches")}.`),
    best.length > 0 && section("Best scores", el("ul.code.samples", ...best)),
    // Beside a counterexample, the cases that led up to it matter little.
    ...(failure?.token ? [fold("cases", [facts], () => charts(result))] : [...charts(result), el("p.aside", facts)]),
  ];
}
