/** What generators remember from one draw to the next within a case, such as the values that a pool has given out. */
export class Scope {
  private readonly slots = new Map<object, unknown>();
  private readonly changes: { position: number; undo: () => void }[] = [];

  /** What is kept under `key`, made on first use. */
  slot<T>(key: object, make: () => T): T {
    if (!this.slots.has(key)) this.slots.set(key, make());
    return this.slots.get(key) as T;
  }

  /** Notes a change that rests on the first `position` choices, to be undone if any of them is forgotten. */
  changed(position: number, undo: () => void): void {
    this.changes.push({ position, undo });
  }

  rewind(position: number): void {
    const { changes } = this;
    while (changes.length > 0 && changes[changes.length - 1].position > position) changes.pop()?.undo();
  }
}
