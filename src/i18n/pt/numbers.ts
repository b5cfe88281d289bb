export function number(amount: number): string {
  return amount.toLocaleString('pt');
}

/** Zero takes the plural, as it does in everyday Portuguese: "0 erros". */
export function count(one: string, many: string): (amount: number) => string {
  return (amount) => `${number(amount)} ${amount === 1 ? one : many}`;
}
