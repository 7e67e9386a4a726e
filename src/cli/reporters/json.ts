import type { Outlet, Reporter } from "./reporter.js";

export function json({ write }: Outlet): Reporter {
  return (event) => {
    if (event.type === "end") write(`${JSON.stringify(event.report, null, 2)}\n`);
  };
}
