import { count } from "../../../lib/value/text.js";
import { hasFailed, type PropertyResult, type RunError, type RunReport } from "../../../runner/events.js";
import { duration } from "../duration.js";
import { doubtsOf } from "./charts.js";
import { el, fold, unfold } from "./dom.js";
import { errorView } from "./failure.js";
import { List, OPEN_FAILURES, searchedText } from "./list.js";
import { Search, textOf } from "./search.js";

// The script of the HTML report.

const KINDS: Record<string, (result: PropertyResult) => boolean> = {
  all: () => true,
  failed: hasFailed,
  weak: (result) => doubtsOf(result).length > 0,
  passed: ({ status }) => status === "passed",
  proved: ({ status }) => status === "proved",
  skipped: ({ status }) => status === "skipped",
};
/** To draw the cards of more properties would make the filter slow. */
const MAX_DRAWN = 300;
const KEYS = { "/": "filter", "j k": "next, previous", Enter: "fold", c: "copy the command", t: "theme" };

const report: RunReport = JSON.parse(document.getElementById("report")?.textContent ?? "");
const list = new List();
const box = el("input");
const matches = el("p.matches");
const search = new Search();
const chips = new Map<string, HTMLElement>();
const errorCards = report.errors.map(runErrorView);
const errorList = el("div");
const main = el(
  "main",
  matches,
  ...report.warnings.map((warning) => el("p.warning", warning)),
  errorList,
  list.element,
);
let kind = "all";

/** Never says that all is well of a run that was not whole. */
function verdictOf({ properties, errors, interrupted }: RunReport): [tone: string, text: string] {
  const failed = properties.filter(hasFailed).length;
  const held = properties.filter(({ status }) => status === "passed" || status === "proved").length;
  const faults = [
    failed > 0 && `${count(failed, "property", "properties")} failed`,
    errors.length > 0 && count(errors.length, "error"),
    interrupted && (failed + errors.length > 0 ? "interrupted" : "Interrupted"),
  ].filter(Boolean);
  if (faults.length > 0) return ["failed", faults.join(", ")];
  return held > 0 ? ["passed", `${count(held, "property", "properties")} held`] : ["skipped", "Nothing was run"];
}

function header(): HTMLElement {
  const { properties, seed, durationMs, shard } = report;
  const [tone, verdict] = verdictOf(report);
  document.title = `${verdict} · proptest`;
  const facts = [
    count(properties.length, "property", "properties"),
    count(new Set(properties.map(({ file }) => file)).size, "file"),
    count(
      properties.reduce((sum, { runs }) => sum + runs, 0),
      "case",
    ),
    duration(durationMs),
    `seed ${seed}`,
    shard && `shard ${shard.index} of ${shard.count} only`,
  ];
  const shares = ["failed", "passed", "proved", "skipped"].flatMap((name) => {
    const total = properties.filter(KINDS[name]).length;
    const share = el(`i.${name}`);
    share.style.flexGrow = String(total);
    return total > 0 ? [share] : [];
  });
  const theme = el("button.theme", "Light / dark");
  theme.addEventListener("click", switchTheme);
  return el(
    "header",
    el("div.top", el("span.brand", "proptest"), theme),
    el(`h1.${tone}`, verdict),
    el("p.dim", facts.flatMap((fact) => fact?.replaceAll(" ", "\u00a0") ?? []).join(" · ")),
    el("div.shares", ...shares),
  );
}

function switchTheme(): void {
  document.documentElement.classList.toggle("inverted");
}

function toolbar(): HTMLElement {
  Object.assign(box, { type: "search", placeholder: "Filter by any text", ariaLabel: "Filter" });
  box.addEventListener("input", filter);
  for (const [name, test] of Object.entries(KINDS)) {
    if (!report.properties.some(test)) continue;
    const chip = el(`button.chip.${name}`);
    chip.addEventListener("click", () => {
      kind = name;
      filter();
    });
    chips.set(name, chip);
  }
  return el("nav", box, el("div.chips", ...chips.values()));
}

function filter(): void {
  search.start(box.value);
  const isDrawn = report.properties.length <= MAX_DRAWN;
  const matching = report.properties.filter((each) => search.matches(each, () => searchedText(each, isDrawn)));
  for (const [name, chip] of chips) {
    chip.replaceChildren(el("b", count(matching.filter(KINDS[name]).length, "", "")), name);
    chip.ariaPressed = String(name === kind);
  }
  const found = matching.filter(KINDS[kind]);
  const errors = kind === "all" || kind === "failed" ? report.errors : [];
  const cards = errors.flatMap((error, i) =>
    search.matches(error, () => textOf(runErrorView(error, i))) ? errorCards[i] : [],
  );
  errorList.replaceChildren(...(cards.length > 0 ? [el("h2", "Could not run"), el("div.group", ...cards)] : []));
  list.show(found);
  const totals = [
    (found.length > 0 || cards.length === 0) && count(found.length, "property matches", "properties match"),
    cards.length > 0 && count(cards.length, "error matches", "errors match"),
  ];
  matches.textContent = search.isActive ? totals.filter(Boolean).join(", ") : "";
  search.reveal(main);
}

/** Copies the command of the failure that has the focus, or else the first of its property. */
function copy(): void {
  const { activeElement } = document;
  const card = activeElement?.closest<HTMLDetailsElement>(".property");
  if (!card?.matches(".failed, .gave-up")) return;
  unfold(card);
  (activeElement?.closest(".failure") ?? card).querySelector<HTMLElement>(".command .copy")?.click();
}

function runErrorView({ file, name, error }: RunError, index: number): HTMLElement {
  const title = el("span.title", el("span.name", name ?? (file || "The run")));
  const summary = [el("span.mark", "!"), title, name !== undefined && el("span.place", file), el("span.note", "error")];
  return fold("property.failed", summary, () => [errorView(error)], index < OPEN_FAILURES);
}

function move(by: number): void {
  const lines = [...document.querySelectorAll<HTMLElement>(".property")];
  const at = lines.findIndex((line) => line.contains(document.activeElement));
  const next = lines[Math.max(0, at + by)] ?? list.extend();
  next?.querySelector("summary")?.focus();
}

function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const enter = (): void => main.querySelector("summary")?.focus();
  const clear = (): void => {
    box.value = "";
    box.blur();
    filter();
  };
  const actions: Record<string, (() => void) | undefined> =
    event.target === box
      ? { Escape: clear, Enter: enter, ArrowDown: enter }
      : { "/": () => box.select(), j: () => move(1), k: () => move(-1), c: copy, t: switchTheme, Escape: clear };
  const action = actions[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

const keys = Object.entries(KEYS).map(([key, does]) => el("span", el("kbd", key), ` ${does}`));
matches.role = "status";
document.body.append(header(), toolbar(), main, el("footer", ...keys));
document.addEventListener("keydown", onKey);
filter();
document.getElementById("blocked")?.remove();
