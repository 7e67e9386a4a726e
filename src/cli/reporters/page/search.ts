import { fillAll, unfold } from "./dom.js";

/** Finds words in the cards of the page, those that are folded or not yet drawn included. */
export class Search {
  private words: string[] = [];
  private readonly texts = new Map<object, string>();
  /** What was unfolded only to show a match. */
  private unfolded: HTMLDetailsElement[] = [];

  get isActive(): boolean {
    return this.words.length > 0;
  }

  start(query: string): void {
    this.words = query.toLowerCase().split(/\s+/).filter(Boolean);
    for (const details of this.unfolded.splice(0)) details.open = false;
  }

  matches(item: object, textOfItem: () => string): boolean {
    if (!this.isActive) return true;
    const text = this.texts.get(item) ?? textOfItem().toLowerCase();
    this.texts.set(item, text);
    return this.words.every((word) => text.includes(word));
  }

  /** Unfolds the first card down to its first match and scrolls there, and marks the matches that are drawn. */
  reveal(within: HTMLElement): void {
    const first = within.querySelector<HTMLElement>(".property");
    if (first && this.isActive) {
      if (this.rangesIn(first.firstElementChild as Element).length === 0) fillAll(first);
      const place = this.rangesIn(first)[0]?.startContainer.parentElement ?? first;
      for (let at: Element | null = place; at; at = at.parentElement) {
        if (!(at instanceof HTMLDetailsElement) || at.open || at.firstElementChild?.contains(place)) continue;
        unfold(at);
        this.unfolded.push(at);
      }
      first.firstElementChild?.scrollIntoView({ block: "nearest" });
      place.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
    if (!("highlights" in CSS)) return;
    CSS.highlights.set("match", new Highlight(...this.rangesIn(within)));
  }

  private rangesIn(element: Element): Range[] {
    const ranges: Range[] = [];
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    for (let node = walker.nextNode(); node && this.isActive && ranges.length < MAX_MARKS; node = walker.nextNode()) {
      const text = node.textContent ?? "";
      for (const word of this.words) {
        const at = text.toLowerCase().indexOf(word);
        if (at < 0 || at + word.length > text.length || node.parentElement?.closest(NOT_ITS_OWN)) continue;
        const range = new Range();
        range.setStart(node, at);
        range.setEnd(node, at + word.length);
        ranges.push(range);
      }
    }
    return ranges;
  }
}

const MAX_MARKS = 500;
/** The source around a failing line is mostly that of other properties. */
const NOT_ITS_OWN = ".excerpt .dim, button";

/** All the text of a card. It changes the card, which must not be shown afterwards. */
export function textOf(card: HTMLElement): string {
  fillAll(card);
  for (const part of card.querySelectorAll(NOT_ITS_OWN)) part.remove();
  return card.textContent ?? "";
}

/** The strings in some data, which are far quicker to find than the text of its card. */
export function stringsIn(data: unknown): string {
  if (typeof data !== "object" || data === null) return typeof data === "string" ? `${data} ` : "";
  let text = "";
  for (const [key, part] of Object.entries(data)) if (!NOT_SHOWN.has(key)) text += stringsIn(part);
  return text;
}

const NOT_SHOWN = new Set(["excerpt", "kind", "measure", "histogram", "scale"]);
