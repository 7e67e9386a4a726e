import type { Task } from "../../base/task.js";
import { type Edit, refill, without } from "../../choice/edit.js";
import { Random } from "../../choice/random.js";
import type { Choice, Recording, Span } from "../../choice/recording.js";
import { FAULT, TURN } from "../../choice/turns.js";
import { variableListsOf } from "../lists.js";
import type { Shrinker } from "../shrinker.js";

/** How many schedules are tried for each deletion. */
const SCHEDULES = 60;

/**
 * For a race with a call or a fault too many. Without it the scheduler has other tasks to choose among, so its turns
 * lose their meaning. They are chosen anew, from a fixed seed.
 */
export function* deleteAndReschedule(shrinker: Shrinker): Task<void> {
  while (yield* shrinker.attemptEach(rescheduled(shrinker.best)));
}

function* rescheduled(best: Recording): Generator<Edit[]> {
  const turns = best.spans.filter(({ traits }) => traits === TURN);
  if (turns.length === 0) return;
  const faults = best.choices.filter(({ domain, value }) => domain === FAULT && value === 1).length;
  const elements = variableListsOf(best).flatMap(({ elements, min }) => (elements.length > min ? elements : []));
  const random = new Random("schedules");
  for (let round = 0; round < SCHEDULES; round++) {
    random.reset(round, 0);
    if (faults > 0) yield shuffle(turns, random.below(faults), random);
    for (const element of elements) yield [...shuffle(turns, faults, random), ...without(element)];
  }
}

/** Gives some or all turns other choices, and up to `faults` of them a fault. */
function shuffle(turns: readonly Span[], faults: number, random: Random): Edit[] {
  const rate = random.chance(0.5) ? 1 : 0.3;
  const faulty = Array.from({ length: faults }, () => random.below(turns.length));
  return turns.map((turn, i) => {
    const { domain, value } = turn.children[0] as Choice;
    return refill(turn, [
      random.chance(rate) ? random.below(Math.max(domain.size, 2)) : value,
      Number(faulty.includes(i)),
    ]);
  });
}
