/** What stands where something could not be rendered. All punctuation is encoded, as Markdown may be read next. */
export function placeholder(text: string): string {
  const short = text.replace(/\s+/g, ' ').slice(0, 200);
  return `<span class="unsupported">${asLiteral(short)}</span>`;
}

/** Text that neither HTML nor Markdown nor Liquid will take for markup. */
export function asLiteral(text: string): string {
  return text.replace(/[&<>"'`*_[\]{}|\\~\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}
