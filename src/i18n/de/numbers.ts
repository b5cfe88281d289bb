export function number(amount: number): string {
  return amount.toLocaleString('de');
}

export function count(one: string, many: string): (amount: number) => string {
  return (amount) => `${number(amount)} ${amount === 1 ? one : many}`;
}
