/** Text from a user's file may hold escape codes, which must not drive the terminal that shows it. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => (/\s/.test(control) ? ' ' : '\uFFFD'));
}
