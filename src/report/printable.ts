/** Control characters, and the marks that reorder the text around them. */
const UNPRINTABLE = /[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu;

/** Text from a user's file may hold escape codes, which must not drive a terminal or disguise a message. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (control) => (/\s/.test(control) ? ' ' : '\uFFFD'));
}

/** JSON that is as safe to print. `JSON.stringify` itself escapes only the first 32 control characters. */
export function printableJson(value: object, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(UNPRINTABLE, (control) =>
    control === '\n' ? control : `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
