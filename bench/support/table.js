/** Prints a titled Markdown table. The first column is text, and the others are aligned as numbers. */
export function printTable(title, caption, header, rows) {
  const cells = [header, ...rows].map((row) => row.map(String));
  const widths = header.map((_, column) => Math.max(4, ...cells.map((row) => row[column].length)));
  const rule = widths.map((width, column) => (column > 0 ? ":" : "").padStart(width, "-"));
  const line = (row) => `| ${row.map((cell, i) => cell[i > 0 ? "padStart" : "padEnd"](widths[i])).join(" | ")} |`;
  console.log(`\n### ${title}\n\n${caption}\n\n${[cells[0], rule, ...cells.slice(1)].map(line).join("\n")}`);
}

/** Measures every workload on every kit. Gives one list of results for each kit, in the order of the workloads. */
export async function measureAll(kits, workloads, measure) {
  const columns = kits.map(() => []);
  for (const [, workload] of workloads) {
    for (const [i, kit] of kits.entries()) columns[i].push(await measure(kit, workload));
  }
  return columns;
}

export const percent = (value) => `${Math.round(value * 10) / 10}%`;
export const whole = (value) => (Number.isNaN(value) ? "-" : Math.round(value).toLocaleString("en-US"));
export const seedCounts = (kits, seedsFor) => `Seeds: ${kits.map((kit) => `${kit.name} ${seedsFor(kit)}`).join(", ")}.`;
