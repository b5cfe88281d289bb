import { typeUrl } from '../../../fhir/canonical.js';
import type { Located } from '../../../fhir/definitions.js';
import { linkTo } from '../../../guide/addresses/links.js';
import type { Guide, Project } from '../../../guide/model.js';
import { exampleOf, offeredProfiles, openingExamples } from '../../build/playground/offers.js';
import type { Setup } from '../../../playground/setup.js';
import { offerExample } from './offer-example.js';

export function playgroundSetup(guide: Guide, project: Project): Setup {
  const linked = ['StructureDefinition', 'ValueSet'].flatMap((type) => guide.definitions.list(type)).filter(isLinked);
  return {
    guide: guide.id,
    profiles: offeredProfiles(guide).map(({ url, title, resource }) => ({
      url,
      title,
      type: resource.type,
      example: exampleOf(guide, url)?.slug,
    })),
    examples: guide.artifacts.flatMap((artifact) => offerExample(artifact, guide) ?? []),
    firstExample: openingExamples(guide)[0]?.slug,
    pages: linked.flatMap(({ entry: { url = '' } }) => {
      const link = linkTo(url, guide, project);
      return link ? [[url, link.href] satisfies Setup['pages'][0]] : [];
    }),
  };
}

/** The site's own definitions, the profiles of its dependencies and the core's types: listing all would be megabytes. */
function isLinked({ entry, source }: Located): boolean {
  if (source.origin === 'bundled') return entry.type !== undefined && entry.url === typeUrl(entry.type);
  return source.origin === 'local' || entry.resourceType === 'StructureDefinition';
}

/** For a `<script type="application/json">`, which any `</script>` in a title would end. */
export function embeddedJson(value: object): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}
