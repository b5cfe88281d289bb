import { readFileSync } from 'node:fs';
import { decodeText } from '../../formats/decode.js';
import type { Page, Project } from '../../guide/model.js';

/** Mermaid is several megabytes, so only a site that draws a diagram gets it. */
export function hasDiagrams({ home, guides }: Project): boolean {
  const inPage = ({ body }: Page): boolean =>
    body.kind === 'html' ? body.hasDiagrams : /mermaid/i.test(decodeText(readFileSync(body.file)).text);
  return (
    (home !== undefined && inPage(home)) ||
    guides.some(
      ({ pages, artifacts }) =>
        pages.some(inPage) || artifacts.some(({ intro, notes }) => /mermaid/.test(`${intro}${notes}`)),
    )
  );
}
