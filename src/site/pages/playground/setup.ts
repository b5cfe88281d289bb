import { typeUrl, withoutVersion } from '../../../fhir/canonical.js';
import type { Located } from '../../../fhir/definitions.js';
import type { StructureDefinition } from '../../../fhir/types.js';
import { linkTo } from '../../../guide/addresses/links.js';
import type { Artifact, Guide, Project } from '../../../guide/model.js';
import { exampleOf, offeredProfiles, openingExamples } from '../../build/playground/offers.js';
import type { OfferedExample, Setup } from '../../../playground/setup.js';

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
    examples: guide.artifacts.flatMap(offerExample),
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

function offerExample({ slug, title, description, resource, example }: Artifact): OfferedExample[] {
  if (!example) return [];
  const stated = [(resource as Pick<StructureDefinition, 'meta'>).meta?.profile].flat();
  const declared = stated.map((canonical) => withoutVersion(String(canonical)));
  const profiles = example.profiles.map(withoutVersion);
  const { invalidOnPurpose } = example;
  return [
    {
      slug,
      title,
      type: resource.resourceType,
      description: invalidOnPurpose ? description : undefined,
      invalidOnPurpose,
      profiles,
      undeclared: profiles.find((profile) => !declared.includes(profile)),
    },
  ];
}

/** For a `<script type="application/json">`, which any `</script>` in a title would end. */
export function embeddedJson(value: object): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}
