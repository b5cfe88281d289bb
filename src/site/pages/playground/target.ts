import type { Guide } from '../../../guide/model.js';
import { playgroundLink } from '../../../playground/links.js';
import { artifactNamed, guidesToSearch } from '../../mdx/lookup.js';
import { guidePrefix, type PageContext } from '../page.js';

export interface InlineTarget {
  /** The name, id or canonical URL of a profile. */
  profile?: string;
  /** The id of an example. */
  example?: string;
  /** The id of another guide of the site. */
  guide?: string;
}

/** The playground that an author's names lead to. Throws if one of them is wrong. */
export function inlineTarget(context: PageContext, names: InlineTarget): { href: string; title: string } {
  const profile = names.profile === undefined ? undefined : artifactNamed(context, names.profile, names.guide);
  const example = names.example === undefined ? undefined : artifactNamed(context, names.example, names.guide);
  if (profile && profile.artifact.resource.resourceType !== 'StructureDefinition') {
    throw new Error(`\`${names.profile}\` is a ${profile.artifact.resource.resourceType}, not a profile.`);
  }
  if (example && !example.artifact.example) throw new Error(`\`${names.example}\` is not one of the guide's examples.`);
  const guide = (example ?? profile)?.guide ?? guideNamed(context, names.guide);
  const link = playgroundLink({ profile: profile?.artifact.url, example: example?.artifact.slug });
  return {
    href: guidePrefix(context, guide) + link,
    title: (example ?? profile)?.artifact.title ?? guide.metadata.title,
  };
}

/** The guide with that id, else the page's own, else the site's first. */
export function guideNamed(context: PageContext, id: string | undefined): Guide {
  const [guide] = guidesToSearch(context, id);
  if (!guide) throw new Error('The site has no guide.');
  return guide;
}
