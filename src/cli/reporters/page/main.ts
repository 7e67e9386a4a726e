import { count } from "../../../lib/value/text.js";
import { hasFailed, type PropertyResult, type RunError, type RunReport } from "../../../runner/events.js";
import { duration } from "../words.js";
import { doubtsOf } from "./charts.js";
import { el, fold } from "./dom.js";
import { errorView } from "./failure.js";
import { List, OPEN_FAILURES } from "./list.js";

// The script of the HTML report.

const KINDS: Record<string, (result: PropertyResult) => boolean> = {
  all: () => true,
  failed: hasFailed,
  weak: (result) => doubtsOf(result).length > 0,
  passed: ({ status }) => status === "passed",
  proved: ({ status }) => status === "proved",
  skipped: ({ status }) => status === "skipped",
};
const KEYS = { "/": "filter", "j k": "next, previous", Enter: "fold", c: "copy the command", t: "theme" };

const report: RunReport = JSON.parse(document.getElementById("report")?.textContent ?? "");
const list = new List();
const box = el("input");
const matches = el("p.matches");
let kind = "all";

/** Never says that all is well of a run that was not whole. */
function verdictOf({ properties, errors, interrupted }: RunReport): [tone: string, text: string] {
  const failed = properties.filter(hasFailed).length;
  const held = properties.filter(({ status }) => status === "passed" || status === "proved").length;
  const troubles = [
    failed > 0 && `${count(failed, "property", "properties")} failed`,
    errors.length > 0 && count(errors.length, "error"),
    interrupted && (failed + errors.length > 0 ? "interrupted" : "Interrupted"),
  ].filter(Boolean);
  if (troubles.length > 0) return ["failed", troubles.join(", ")];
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
    el("p.dim", facts.filter(Boolean).join(" · ")),
    el("div.shares", ...shares),
  );
}

function switchTheme(): void {
  document.documentElement.classList.toggle("inverted");
}

function toolbar(): HTMLElement {
  Object.assign(box, { type: "search", placeholder: "Filter by name, file or message", ariaLabel: "Filter" });
  box.addEventListener("input", filter);
  const chips = Object.entries(KINDS).flatMap(([name, test]) => {
    const total = report.properties.filter(test).length;
    const chip = el(`button.chip.${name}`, el("b", count(total, "", "")), name);
    chip.ariaPressed = String(name === kind);
    chip.addEventListener("click", () => {
      kind = name;
      for (const each of chips) each.ariaPressed = String(each === chip);
      filter();
    });
    return total > 0 ? [chip] : [];
  });
  return el("nav", box, el("div.chips", ...chips));
}

function filter(): void {
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  const found = report.properties.filter(KINDS[kind]).filter(({ name, file, failure, reason }) => {
    const text = `${name} ${file} ${failure?.message ?? reason ?? ""}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
  matches.textContent = words.length > 0 ? count(found.length, "property matches", "properties match") : "";
  list.show(found);
}

function troubleView({ file, name, error }: RunError, index: number): HTMLElement {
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
  const enter = (): void => list.element.querySelector("summary")?.focus();
  const clear = (): void => {
    box.value = "";
    box.blur();
    filter();
  };
  const copy = (): void => document.activeElement?.closest(".property")?.querySelector<HTMLElement>(".copy")?.click();
  const actions: Record<string, (() => void) | undefined> =
    event.target === box
      ? { Escape: clear, Enter: enter, ArrowDown: enter }
      : { "/": () => box.select(), j: () => move(1), k: () => move(-1), c: copy, t: switchTheme, Escape: clear };
  const action = actions[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

const { errors, warnings } = report;
const keys = Object.entries(KEYS).map(([key, does]) => el("span", el("kbd", key), ` ${does}`));
matches.role = "status";
document.body.append(
  header(),
  toolbar(),
  el(
    "main",
    matches,
    ...warnings.map((warning) => el("p.warning", warning)),
    errors.length > 0 && el("div", el("h2", "Could not run"), el("div.group", ...errors.map(troubleView))),
    list.element,
  ),
  el("footer", ...keys),
);
document.addEventListener("keydown", onKey);
filter();
document.getElementById("blocked")?.remove();
