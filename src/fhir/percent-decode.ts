/** Decodes the `%xx` escapes of a part of a URL. Text with a malformed escape is returned as it is. */
export function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
