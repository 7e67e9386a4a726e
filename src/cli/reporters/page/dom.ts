import type { Palette } from "../../../lib/value/palette.js";
import { escapeUnit, inert } from "../../../lib/value/text.js";

export type Child = Node | string | false | undefined;

/** An element, from a tag with its classes, as in "p.note". Strings become text, never markup. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  selector: Tag | `${Tag}.${string}`,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag as Tag);
  if (classes.length > 0) element.className = classes.join(" ");
  for (const child of children) if (child) element.append(typeof child === "string" ? legible(child) : child);
  return element;
}

/** Spells out what would be unseen, or would reorder the text around it. */
export function legible(text: string): string {
  return inert(text).replace(/\p{Cs}/gu, escapeUnit);
}

const fillers = new WeakMap<Element, () => void>();

/** A part that folds. Its content is made when it is first opened. */
export function fold(className: string, summary: Child[], content: () => Child[], open = false): HTMLDetailsElement {
  const details = el(`details.${className}`, el("summary", ...summary));
  const fill = (): void => {
    if (details.children.length === 1) details.append(el("div.content", ...content()));
  };
  fillers.set(details, fill);
  details.addEventListener("toggle", fill);
  details.open = open;
  if (open) fill();
  return details;
}

/** Opens a fold with its content at once, where the toggle event would come later. */
export function unfold(details: HTMLDetailsElement): void {
  fillers.get(details)?.();
  details.open = true;
}

/** Makes the content of a fold and of all those within it, and opens none. */
export function fillAll(details: Element): void {
  fillers.get(details)?.();
  for (const inner of details.querySelectorAll("details:has(> summary:only-child)")) fillAll(inner);
}

export function section(title: string, ...content: Child[]): HTMLElement {
  return el("section", el("h3", title), ...content);
}

// The terminal's formatters make users' text inert, so a control character can only have come from this palette.
const [OPEN, CLOSE] = ["\u0001", "\u0002"];
const MARKS = new RegExp(`(${OPEN}[a-z]+ |${CLOSE})`);
const COLOURS = ["bold", "dim", "red", "green", "yellow", "cyan", "magenta"];
const MARKING = Object.fromEntries(COLOURS.map((name) => [name, (text: string) => `${OPEN}${name} ${text}${CLOSE}`]));

/** What one of the terminal's formatters prints, with its colours as classes. */
export function painted(format: (paint: Palette) => string): HTMLElement {
  const open: HTMLElement[] = [el("pre")];
  for (const part of format(MARKING as Palette).split(MARKS)) {
    const parent = open[open.length - 1];
    if (part.startsWith(OPEN)) open.push(parent.appendChild(el(`span.${part.slice(1, -1)}`)));
    else if (part !== CLOSE) parent.append(legible(part));
    else if (open.length > 1) open.pop();
  }
  return open[0];
}
