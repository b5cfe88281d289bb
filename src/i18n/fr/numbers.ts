export function number(amount: number): string {
  return amount.toLocaleString('fr');
}

/** In French, zero takes the singular too. */
export function count(one: string, many: string): (amount: number) => string {
  return (amount) => `${number(amount)} ${amount < 2 ? one : many}`;
}
