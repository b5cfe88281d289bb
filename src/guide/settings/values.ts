// Kinds of value that several settings share. Each `error` completes the sentence "`name` must be …".
import { z } from 'zod/v4';

export const text = z.string({ error: 'text' }).min(1, { error: 'text' });

export const yesOrNo = z.boolean({ error: '`true` or `false`' });

export function matching(pattern: RegExp, expected: string): z.ZodString {
  return z.string({ error: expected }).regex(pattern, { error: expected });
}

export const webAddress = matching(
  /^https?:\/\/[^\s/?#@"'<>\\]+(\/[^\s?#"'<>\\]*)?$/,
  'an address such as `https://example.org/guide`, with no password, `?` or `#`',
).refine((url) => URL.canParse(url), { error: 'a well-formed address' });

/** A path from the folder of igloo.yaml. */
export function filePath(...extensions: string[]): z.ZodString {
  const inEitherCase = extensions.flatMap((extension) => [extension, extension.toUpperCase()]);
  const expected = `the path of a file that ends in ${extensions.map((each) => `.${each}`).join(', ')}`;
  return matching(new RegExp(`\\.(${inEitherCase.join('|')})$`), expected);
}
