import { listSome, quote } from "../../value/text.js";

/** How often the premise of an implication was evaluated, and how often it was true. */
export interface Premise {
  name: string;
  tried: number;
  held: number;
}

/** Names may quote the input, and so be endless. The rest are counted together, under no name. */
const MAX_NAMES = 50;
const MAX_LISTED = 3;

export function addPremise(premises: Premise[], { name, tried, held }: Premise): void {
  const key = premises.length < MAX_NAMES || premises.some((each) => each.name === name) ? name : "";
  const known = premises.find((each) => each.name === key);
  if (!known) return void premises.push({ name: key, tried, held });
  known.tried += tried;
  known.held += held;
}

export function mergePremises(earlier: readonly Premise[] = [], later: readonly Premise[] = []): Premise[] {
  const all: Premise[] = [];
  for (const premise of [...earlier, ...later]) addPremise(all, premise);
  return all;
}

/** The warning about premises that never held. One that is tried in few cases may be a name for a few inputs. */
export function describeFalsePremises(premises: readonly Premise[] = [], runs: number): string | undefined {
  const hasAnyHeld = premises.some(({ held }) => held > 0);
  const idle = premises.filter(({ name, tried, held }) => name && held === 0 && (!hasAnyHeld || tried >= runs));
  if (idle.length === 0) return undefined;
  const names = listSome(idle, MAX_LISTED, ({ name }) => quote(name));
  return `The premise ${names} was never true, so its implication tested nothing. Generate inputs that meet it.`;
}
