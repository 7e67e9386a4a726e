import { Branches, type Domain } from "./domain.js";
import type { Mark } from "./recording.js";

/** A choice with one value, which marks where a case made its `id`th thing. An edit moves it with the step around it. */
export class Referent extends Branches {
  constructor(readonly id: number) {
    super(1);
  }
}

/** Which of some things to take. The choice is its place among `ids`. */
export class Reference extends Branches {
  constructor(readonly ids: readonly number[]) {
    super(ids.length);
  }
}

/** Keeps each reference of an edited recording on its thing, though other things have gone or moved. */
export class Renumbering {
  /** By the id that the thing has in the recording. */
  private ids: Map<number, number> | undefined = undefined;

  /** The value for a choice from `domain`, where the recording has `mark` and `value`. */
  follow(domain: Domain, mark: Mark, value: number): number {
    if (domain instanceof Referent && mark instanceof Referent) {
      this.ids ??= new Map();
      this.ids.set(mark.id, domain.id);
    }
    if (!(domain instanceof Reference && mark instanceof Reference)) return value;
    const place = domain.ids.indexOf(this.ids?.get(mark.ids[value]) ?? -1);
    // If its thing has gone, it takes whichever stands in that place.
    return place < 0 ? value : place;
  }
}
