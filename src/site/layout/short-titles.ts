/** A list shorter than this is easy to read, and its titles are kept whole. */
const FEWEST = 8;
/** Before a space, and before a capital that begins a word within a name such as `USCorePatient`. */
export const WORD_START = /(?= )|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/u;

/** For a narrow list: titles without the words that nearly all begin or end with, as in "US Core … Profile". */
export function shortTitles(titles: readonly string[]): string[] {
  if (titles.length < FEWEST) return [...titles];
  const words = titles.map((title) => title.split(WORD_START));
  const short = withoutShared(withoutShared(words).map((each) => each.toReversed())).map((each) =>
    each
      .toReversed()
      .join('')
      .replace(/^[\s:–-]+|[\s:–-]+$/g, ''),
  );
  const isClear = short.every(Boolean) && new Set(short).size === new Set(titles).size;
  return isClear ? short : [...titles];
}

/** Drops the first word for as long as four lists in five share it. */
function withoutShared(lists: string[][]): string[][] {
  let sharing = lists;
  let count = 0;
  const dropped = new Map<string[], number>();
  for (;;) {
    const middle = sharing.map((words) => words[count]).sort()[sharing.length >> 1];
    sharing = sharing.filter((words) => words[count] === middle && words.length > count + 1);
    if (sharing.length < lists.length * 0.8) return lists.map((words) => words.slice(dropped.get(words)));
    count++;
    for (const words of sharing) dropped.set(words, count);
  }
}
