const ASCII = 128;
const DEAD_END = 0;
const START = 1;

/**
 * A fixed set of names that can be recognised one character at a time (a trie), so that the names in a narrative are
 * never cut out of it as strings.
 */
export class NameTable<T> {
  readonly start = START;
  private readonly transitions: Uint16Array;
  private readonly values: (T | undefined)[] = [undefined, undefined];

  constructor(entries: readonly (readonly [string, T])[]) {
    const characters = entries.reduce((sum, [name]) => sum + name.length, 0);
    this.transitions = new Uint16Array((characters + 2) * ASCII);
    for (const [name, value] of entries) {
      let state = START;
      for (const character of name) {
        const slot = state * ASCII + character.charCodeAt(0);
        state = this.transitions[slot] ||= this.values.push(undefined) - 1;
      }
      this.values[state] = value;
    }
  }

  next(state: number, charCode: number): number {
    return charCode < ASCII ? (this.transitions[state * ASCII + charCode] ?? DEAD_END) : DEAD_END;
  }

  /** The value of the name that led to a state, if it is one of the set. */
  valueAt(state: number): T | undefined {
    return this.values[state];
  }
}
