/** Makes a label for a number of things, in a language whose singular is for exactly one. */
export function count(one: string, many: string): (amount: number) => string {
  return (amount) => `${amount} ${amount === 1 ? one : many}`;
}
