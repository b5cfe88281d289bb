// HTML that is built so that users' text cannot become markup: every value is escaped unless it is `Markup`.
import { escapeAttribute } from '../../formats/xml/escape.js';
import { printable } from '../../issues/printable.js';

export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

export function markup(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(literals.reduce((text, literal, at) => text + write(parts[at - 1]) + literal));
}

function write(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (part === false || part === undefined) return '';
  return typeof part === 'object' ? part.map(write).join('') : escapeAttribute(printable(String(part)));
}

/** A message, with what it has in backticks set as code. */
export function prose(message: string): Markup {
  return markup`${message.split('`').map((part, at) => (at % 2 === 1 ? markup`<code>${part}</code>` : part))}`;
}
