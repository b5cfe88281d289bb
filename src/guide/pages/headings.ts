/** The ids that kramdown's GFM parser and MDX both give to headings, each once. */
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
