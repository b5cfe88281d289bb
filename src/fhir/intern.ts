/**
 * The same text as the engine's one shared copy, which property names are. Two such strings compare by address, and
 * element names are compared for every node of every instance.
 */
export function intern(text: string): string {
  return Object.keys({ [text]: true })[0] ?? text;
}
