/**
 * The marker shown where something could not be rendered. Its punctuation is encoded, since Markdown may parse it
 * next.
 */
export function placeholder(text: string): string {
  const short = text.replace(/\s+/g, ' ').slice(0, 200);
  return `<span class="unsupported">${asLiteral(short)}</span>`;
}

/** Text that neither HTML nor Markdown nor Liquid will take for markup. */
export function asLiteral(text: string): string {
  return text.replace(/[&<>"'`*_[\]{}|\\~\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}
