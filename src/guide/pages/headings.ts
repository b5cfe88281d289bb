/**
 * Returns a function that gives each heading the id that kramdown's GFM parser would, with a number if that is taken.
 */
export function headingIds(taken: Iterable<string> = []): (text: string) => string {
  const used = new Set(taken);
  return (text) => {
    const base =
      text
        .trim()
        .toLowerCase()
        .replace(/[^\p{L}\p{M}\p{Nd}_\- \t]/gu, '')
        .replace(/[ \t]/g, '-') || 'section';
    let id = base;
    for (let count = 1; used.has(id); count++) id = `${base}-${count}`;
    used.add(id);
    return id;
  };
}
