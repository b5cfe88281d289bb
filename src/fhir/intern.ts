/**
 * The JavaScript engine's one shared copy of a text, which is what it uses for property names. Two such strings compare
 * by address, and element names are compared for every node of every instance.
 */
export function intern(text: string): string {
  // Without a prototype the object is a plain dictionary, so the engine makes no new hidden class for each name.
  const holder = Object.create(null) as Record<string, true>;
  holder[text] = true;
  for (const key in holder) return key;
  return text;
}
