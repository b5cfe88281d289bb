import { typeUrl } from '../../fhir/canonical.js';
import type { Definitions } from '../../fhir/definitions.js';
import { RELEASES, isSince } from '../../fhir/release.js';
import type { DefinitionEntry } from '../../fhir/source.js';

/** The specification's general pages that definitions link to. The pages of resource types follow from their names. */
const GENERAL_PAGES = new Set(
  `async clinicalreasoning-module compartmentdefinition conformance-rules datatypes datatypes-definitions
  datatypes-examples defining-extensions definition documents dosage element element-definitions elementdefinition
  elementdefinition-definitions elementdefinition-examples event extensibility fhirpath fivews formats history http json
  languages loinc mappings messaging metadatatypes narrative operations profiling references request resource-formats resourcelist safety
  search security security-labels snomedct terminologies terminology-service testing types types-definitions ucum
  validation versioning versions workflow xml`.split(/\s+/),
);

const TYPE_PAGES = new Map(
  Object.entries({
    references: 'Reference CodeableReference',
    extensibility: 'Extension',
    narrative: 'Narrative xhtml',
    resource: 'Meta',
    dosage: 'Dosage',
    elementdefinition: 'ElementDefinition',
    marketingstatus: 'MarketingStatus',
    productshelflife: 'ProductShelfLife',
    metadatatypes: `ContactDetail Contributor DataRequirement Expression ParameterDefinition RelatedArtifact
      TriggerDefinition UsageContext Availability ExtendedContactDetail MonetaryComponent VirtualServiceDetail`,
    types: 'Base Element BackboneElement BackboneType DataType PrimitiveType',
  }).flatMap(([page, types]) => types.split(/\s+/).map((type) => [type, page])),
);

const resourcePages = new WeakMap<Definitions, Set<string>>();

/** The page of a core definition, relative to the specification's root. */
export function specificationPage(entry: DefinitionEntry, definitions: Definitions): string {
  const { resourceType, id = '' } = entry;
  const name = id.toLowerCase();
  if (resourceType === 'StructureDefinition') return structurePage(entry, definitions);
  if (resourceType === 'SearchParameter') return 'searchparameter-registry.html';
  if (resourceType === 'OperationDefinition') return `operation-${name}.html`;
  const [, family, table] = /^(v[23])-(.+)$/.exec(id) ?? [];
  if (family && !/^R(4B|5)$/.test(definitions.release)) {
    return `${family}/${table}/${family === 'v2' ? 'index' : resourceType === 'ValueSet' ? 'vs' : 'cs'}.html`;
  }
  return `${resourceType.toLowerCase()}-${name}.html`;
}

function structurePage({ id = '', kind, type, derivation }: DefinitionEntry, { release }: Definitions): string {
  const name = id.toLowerCase();
  if (type === 'Extension' && derivation === 'constraint') return `extension-${name}.html`;
  if (kind === 'resource' || kind === 'logical') return `${name}.html`;
  const page = TYPE_PAGES.get(id) ?? 'datatypes';
  return page === 'types' && !isSince(release, 'R5') ? `${name}.html` : `${page}.html#${id}`;
}

/** Text copied or inherited from the specification links to its pages as if it were still there. */
export function specificationLink(href: string, definitions: Definitions): string | undefined {
  const page = /^([\w-]+)\.html(#.*)?$/.exec(href)?.[1];
  return page && isSpecificationPage(page, definitions)
    ? RELEASES[definitions.release].specification + href
    : undefined;
}

function isSpecificationPage(page: string, definitions: Definitions): boolean {
  if (GENERAL_PAGES.has(page)) return true;
  const [first = '', ...rest] = page.split('-');
  const names =
    resourcePages.get(definitions) ?? new Set(definitions.model.resourceTypeNames().map((name) => name.toLowerCase()));
  resourcePages.set(definitions, names);
  if (first === 'extension' || first === 'operation') return rest.length > 0 && page === page.toLowerCase();
  if (!names.has(first)) return definitions.find(typeUrl(page))?.source.origin === 'bundled';
  if (first === 'valueset' && definitions.find(`http://hl7.org/fhir/ValueSet/${rest.join('-')}`)) return true;
  if (first === 'codesystem' && definitions.find(`http://hl7.org/fhir/${rest.join('-')}`)) return true;
  return rest.length === 0 || /^(definitions|examples?|mappings|operations?|profiles)$/.test(rest[0] ?? '');
}
