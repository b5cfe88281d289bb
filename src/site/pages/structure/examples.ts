import type { Artifact, Guide } from '../../../guide/model.js';
import { playgroundHref } from '../artifact/facts.js';
import { excerpt } from '../../layout/frame.js';
import { pageHref } from '../../layout/navigation.js';
import { guidePrefix, type PageContext } from '../page.js';
import { verdictState, type ExampleVerdict } from '../resources/instance/verdict.js';

export interface ExampleRow {
  title: string;
  href: string;
  description?: string;
  verdict: ExampleVerdict['state'];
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
  return {
    title: example.title,
    href: prefix + pageHref(example),
    description: excerpt(example.description, DESCRIPTION_LENGTH),
    verdict: verdictState(example),
    playground: prefix + playgroundHref(example),
  };
}
