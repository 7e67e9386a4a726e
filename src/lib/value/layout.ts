/** Printed text that knows where it may break. */
export type Layout = string | Group | Late;

/** Text that may still change, and is laid out each time it is rendered. Its length, NaN, spreads to what holds it. */
interface Late {
  readonly now: () => Layout;
  readonly length: number;
}

export function late(now: () => Layout): Layout {
  return { now, length: Number.NaN };
}

export function isLate(layout: Layout): boolean {
  return Number.isNaN(layout.length);
}

function settle(layout: Layout): string | Group {
  if (typeof layout === "string") return layout;
  if ("now" in layout) return settle(layout.now());
  return isLate(layout) ? group(layout.open, layout.items.map(settle), layout.close) : layout;
}

interface Group {
  readonly open: string;
  readonly items: readonly Layout[];
  readonly close: string;
  /** The length on one line. */
  readonly length: number;
}

export function group(open: string, items: readonly Layout[], close: string): string | Group {
  if (items.length === 0) return open.trimEnd() + close.trimStart();
  const length = items.reduce((sum, item) => sum + item.length + 2, open.length + close.length - 2);
  return { open, items, close, length };
}

export function wrap(before: string, layout: Layout, after = ""): Layout {
  if (typeof layout === "string") return before + layout + after;
  if ("now" in layout) return late(() => wrap(before, layout.now(), after));
  const length = before.length + layout.length + after.length;
  return { open: before + layout.open, items: layout.items, close: layout.close + after, length };
}

/** Breaks the groups that do not fit `width`: an item a line, or as many as fit when all are short. */
export function render(given: Layout, width: number, indent = ""): string {
  const layout = settle(given);
  if (typeof layout === "string") return layout;
  const { open, items, close } = layout;
  if (indent.length + layout.length <= width) {
    return open + items.map((item) => render(item, Number.POSITIVE_INFINITY)).join(", ") + close;
  }
  const inner = `${indent}  `;
  const packed = open.endsWith("[") && items.every((item) => typeof item === "string" && item.length <= width / 4);
  const lines: string[] = [];
  for (const item of items) {
    const text = `${render(item, width, inner)},`;
    const last = lines.length - 1;
    if (packed && last >= 0 && lines[last].length + text.length < width) lines[last] += ` ${text}`;
    else lines.push(inner + text);
  }
  return [open.trimEnd(), ...lines, indent + close.trimStart()].join("\n");
}
