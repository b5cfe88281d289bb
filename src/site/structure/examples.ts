import type { Artifact, Guide } from '../../guide/model.js';
import { playgroundHref } from '../artifact/facts.js';
import { excerpt } from '../layout/frame.js';
import { pageHref } from '../layout/navigation.js';
import { guidePrefix, type PageContext } from '../page.js';

export interface ExampleRow {
  title: string;
  href: string;
  description?: string;
  verdict: 'valid' | 'invalid' | 'onPurpose';
  playground: string;
}

const DESCRIPTION_LENGTH = 240;

/** The examples of a profile, the valid ones first. */
export function exampleRows({ usedBy }: Artifact, context: PageContext): ExampleRow[] {
  const rows = usedBy.filter(({ kind }) => kind === 'example').map(({ by, guide }) => rowOf(by, guide, context));
  return rows.sort((a, b) => Number(a.verdict !== 'valid') - Number(b.verdict !== 'valid'));
}

function rowOf(example: Artifact, guide: Guide, context: PageContext): ExampleRow {
  const prefix = guidePrefix(context, guide);
  const isValid = example.issues.every(({ severity }) => severity !== 'error' && severity !== 'fatal');
  return {
    title: example.title,
    href: prefix + pageHref(example),
    description: excerpt(example.description, DESCRIPTION_LENGTH),
    verdict: isValid ? 'valid' : example.example?.invalidOnPurpose ? 'onPurpose' : 'invalid',
    playground: prefix + playgroundHref(example),
  };
}
