import { closest } from 'fastest-levenshtein';
import { findArtifact, type FoundArtifact } from '../../guide/addresses/links.js';
import type { Finding, Guide } from '../../guide/model.js';
import { reportFault } from '../pages/page-fault.js';
import type { PageContext } from '../pages/page.js';

/** What every component that names an artifact takes. */
export interface LookupProps {
  /** The id of another guide of the site. */
  guide?: string;
  /** The component's line in the MDX file. It is added when the page is compiled. */
  line?: string;
}

export type Attempt<Value> = { value: Value; fault?: undefined } | { value?: undefined; fault: Finding };

/** Keeps an author's mistake in one component from failing the rest of the page. */
export async function attempt<Value>(
  context: PageContext,
  line: string | undefined,
  work: () => Value | Promise<Value>,
): Promise<Attempt<Value>> {
  try {
    return { value: await work() };
  } catch (error) {
    return { fault: reportFault(context, error, line === undefined ? undefined : Number(line)) };
  }
}

export function artifactNamed(context: PageContext, name: string | undefined, guideId?: string): FoundArtifact {
  if (!name) throw new Error('The component needs the name, id or canonical URL of an artifact.');
  const guides = guidesToSearch(context, guideId);
  for (const guide of guides) {
    const found = findArtifact(name, guide, context.project);
    if (found) return found;
  }
  const ids = guides.flatMap(({ artifacts }) => artifacts.flatMap(({ resource }) => resource.id ?? []));
  const hint = ids.length > 0 ? ` The closest is \`${closest(name, ids)}\`.` : '';
  throw new Error(`No artifact has the name, id or URL \`${name}\`.${hint}`);
}

export function guidesToSearch({ project: { guides }, guide }: PageContext, id: string | undefined): Guide[] {
  if (id === undefined) return guide ? [guide] : guides;
  const named = guides.filter((each) => each.id === id);
  if (named.length > 0) return named;
  throw new Error(`There is no guide \`${id}\`. The site has ${guides.map((each) => `\`${each.id}\``).join(', ')}.`);
}
