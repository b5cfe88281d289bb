import { escapeHtml } from '../guide/text/sanitize.js';

/** HTML that is already safe. Long tables are written with it, because a component for each cell is slow. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | null | readonly Content[];

const SPECIAL = /[&<>"]/;
const UNESCAPES: Record<string, string> = { lt: '<', gt: '>', quot: '"', amp: '&' };

/** Undoes the escapes that Markdown renderers and the sanitiser write. */
export function unescapeHtml(text: string): string {
  return text.replace(/&(lt|gt|quot|amp|#39|#x27);/g, (_, name: string) => UNESCAPES[name] ?? "'");
}

export function trusted(text: string): Markup {
  return new Markup(text);
}

const compacted = new WeakMap<TemplateStringsArray, string[]>();

/** A template whose values are escaped, unless they are `Markup`. Line breaks between tags are dropped. */
export function html(template: TemplateStringsArray, ...values: Content[]): Markup {
  let parts = compacted.get(template);
  if (!parts)
    compacted.set(
      template,
      (parts = template.map((part) => part.replace(/(?<=^|>)\n\s*(?=<|$)/g, '').replace(/\n\s*/g, ' '))),
    );
  let text = parts[0] ?? '';
  for (let index = 0; index < values.length; index++) text += render(values[index]) + parts[index + 1];
  return new Markup(text);
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined || content === null) return '';
  if (!Array.isArray(content)) return escaped(String(content));
  // Unlike `join`, this does not copy the text again at each level of a long page.
  let text = '';
  for (const item of content) text += render(item);
  return text;
}

function escaped(text: string): string {
  return SPECIAL.test(text) ? escapeHtml(text) : text;
}

export function joined(items: readonly Content[], separator: Content): Markup {
  return new Markup(items.map(render).join(render(separator)));
}

/** A term of a description list with its values; nothing if it has none. */
export function factLines(label: string, values: readonly Content[]): Content {
  return values.length > 0 && html`<dt>${label}</dt>${values.map((value) => html`<dd>${value}</dd>`)}`;
}

export function tableHtml(columns: readonly string[], rows: Content): Markup {
  return html`<thead><tr>${columns.map((column) => html`<th scope="col">${column}</th>`)}</tr></thead><tbody>${rows}</tbody>`;
}

/** The columns' names as CSS properties. On a narrow screen, records.css hides the table's head and labels each cell with them. */
export function columnNames(columns: readonly string[]): string {
  const quoted = (name: string): string =>
    `'${name.replace(/[^\p{L}\p{N} .()]/gu, (character) => `\\${character.codePointAt(0)?.toString(16)} `)}'`;
  return columns.map((name, index) => `--c${index + 1}:${quoted(name)}`).join(';');
}
