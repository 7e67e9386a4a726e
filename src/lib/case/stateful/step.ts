/** A step of a state machine. The root stands for what the body does outside its steps. */
export class Step {
  /** What to put back if the step is skipped. */
  undo: (() => void)[] | undefined = undefined;
  readonly root: Step;
  /** Of the root: how many things the case has added to its pools. */
  things = 0;
  private made = 0;
  private children = 0;
  private readonly number: number;

  constructor(
    readonly parent?: Step,
    private readonly action = "",
  ) {
    this.root = parent?.root ?? this;
    this.number = parent ? ++parent.children : 0;
  }

  /** What reports call the next thing that it makes: `open#3` for the first of step 3, and then `open#3[2]`. */
  nameNext(): string {
    this.made++;
    if (!this.parent) return `initial[${this.made}]`;
    return `${this.action}#${this.path}${this.made > 1 ? `[${this.made}]` : ""}`;
  }

  private get path(): string {
    return this.parent?.parent ? `${this.parent.path}.${this.number}` : String(this.number);
  }
}
