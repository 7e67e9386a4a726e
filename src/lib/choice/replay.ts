import type { Domain } from "./domain.js";
import type { Progress, Provider } from "./provider.js";
import { Source } from "./source.js";

/** Repeats choices, from the source's `offset`th on. One that is missing or no longer fits is replaced by one that does. */
export class ReplayProvider implements Provider {
  constructor(
    private readonly choices: readonly number[],
    private readonly offset = 0,
  ) {}

  choose(domain: Domain, progress: Progress): number {
    const at = progress.length - this.offset;
    return at < this.choices.length ? domain.fit(this.choices[at]) : domain.at(0);
  }
}

export function replaying(choices: readonly number[], options?: ConstructorParameters<typeof Source>[1]): Source {
  return new Source(new ReplayProvider(choices), options);
}
