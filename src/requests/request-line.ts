// The outer form of a request as guides print it. Pages use this too, so it needs no definitions.

const REQUEST_LINE = /^(?:(GET|HEAD|POST|PUT|PATCH|DELETE)\s+)?(.*?)(?: HTTP\/[\d.]+)?$/is;

/** `[base]`, `{base}` or `{{base}}`, which stands for a server's address. */
export const BASE_PLACEHOLDER = /^(?:\[base\]|\{+base\}+)(?=\/|$)/i;

/** The method (`GET` if there is none) and the URL, which may have been written over several lines. */
export function splitRequestLine(text: string): { method: string; target: string } {
  const [, method = 'GET', target = ''] = REQUEST_LINE.exec(text.trim()) ?? [];
  return {
    method,
    target: target
      .split('\n')
      .map((line) => line.trim())
      .join(''),
  };
}

/** A GET request's URL without the placeholder for the base. An absolute URL stays whole, and so does another method. */
export function requestTarget(text: string): string {
  const { method, target } = splitRequestLine(text);
  return method.toUpperCase() === 'GET' ? target.replace(BASE_PLACEHOLDER, '').replace(/^\//, '') : text.trim();
}
