import { readFileSync } from 'node:fs';
import { decodeText } from '../../formats/decode.js';
import type { Finding, Place } from '../../guide/model.js';
import { PAGE } from '../../issues/rules/build/pages.js';
import type { PageContext, SitePage } from './page.js';

/** Records that a page, or a component on it, could not be rendered, so that the build goes on and QA shows it. */
export function reportFault({ page, project, faults }: PageContext, error: unknown, line?: number): Finding {
  const message = (error instanceof Error ? error.message : String(error)).replaceAll(`${project.root}/`, '');
  const finding: Finding = { severity: 'error', message, ...originOf(page, error, line) };
  faults.push(finding);
  return finding;
}

export function formatPlace({ file, line, column }: Place): string {
  return [file, line, line && column].filter(Boolean).join(':');
}

function originOf(page: SitePage, error: unknown, line?: number): Place & Pick<Finding, 'rule' | 'slug'> {
  if (page.kind === 'artifact') return { rule: PAGE.failed.id, slug: page.artifact.slug, ...page.artifact.source };
  const authored = 'page' in page ? page.page : undefined;
  if (authored?.body.kind !== 'mdx')
    return { rule: PAGE.failed.id, file: authored?.source.file ?? `${page.path}.html` };
  const stated = error as Partial<Place> | undefined;
  return {
    rule: PAGE.mdx.id,
    slug: authored.slug,
    file: authored.source.file,
    line: line ?? stated?.line ?? lineMentioned(authored.body.file, String(error)),
    column: stated?.column,
  };
}

/** An error thrown while a page runs has no line in the MDX, so this finds the first line with the name that it mentions. */
function lineMentioned(file: string, message: string): number {
  const name = /(\S+) is not (?:defined|a function)|[`'"]([^`'"]+)[`'"]/.exec(message)?.slice(1).find(Boolean);
  const lines = decodeText(readFileSync(file)).text.split('\n');
  const inCode = lines.findIndex((line) => name && line.includes(name) && /[<{]|^(import|export) /.test(line));
  return Math.max(inCode, 0) + 1;
}
