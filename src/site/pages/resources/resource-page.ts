import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import { InstanceNode } from '../../../fhir/instance-node.js';
import type { Resource } from '../../../fhir/types.js';
import type { SectionId } from '../../../guide/addresses/section-ids.js';
import type { Artifact } from '../../../guide/model.js';
import type { Scope } from '../../../guide/addresses/site-map.js';
import type { IncludedView } from '../../../guide/pages/included-view.js';
import { isBorrowedFromR5 } from '../../../guide/sources/resources.js';
import { resourceLabels } from '../../../i18n/labels.js';
import { bundledDefinitions } from '../../../packages/bundled.js';
import { capabilityStatementPage } from './api/capability-statement.js';
import { operationDefinitionPage } from './api/operation-definition.js';
import { searchParameterPage } from './api/search-parameter.js';
import { languageOf } from './inline.js';
import { documentSection, entriesSection } from './instance/bundle.js';
import { fieldList } from './instance/field-list.js';
import { fieldsOf } from './instance/fields.js';
import { narrativeOf } from './instance/narrative.js';
import { questionnairePage } from './questionnaire/questionnaire.js';
import { section, text, type PageKind, type Section } from './section.js';
import { codeSystemPage } from './terminology/code-system.js';
import { conceptMapPage } from './terminology/concept-map.js';
import { namingSystemPage } from './terminology/naming-system.js';
import { valueSetPage } from './terminology/value-set.js';

export interface ResourcePage {
  sections: Section[];
  /** The elements that `sections` do not show. They come last on the page, after the request runner. */
  remainder: Section[];
}

const KINDS = new Map<string, PageKind>([
  ['CapabilityStatement', capabilityStatementPage],
  ['CodeSystem', codeSystemPage],
  ['ConceptMap', conceptMapPage],
  ['NamingSystem', namingSystemPage],
  ['OperationDefinition', operationDefinitionPage],
  ['Questionnaire', questionnairePage],
  ['SearchParameter', searchParameterPage],
  ['ValueSet', valueSetPage],
]);

/** Elements that are not listed, because a definition's header shows them or they are the same throughout a guide. */
const IN_HEADER = [
  ...['url', 'version', 'name', 'title', 'status', 'experimental', 'date', 'description', 'purpose', 'copyright'],
  ...['meta', 'language', 'publisher', 'contact', 'jurisdiction'],
  ...['fmm', 'standards-status'].map((name) => `${CORE_STRUCTURE}structuredefinition-${name}`),
];

/** The sections of a resource's page; undefined if its resource type is unknown. */
export function resourcePage({ resource, example, url }: Artifact, scope: Scope): ResourcePage | undefined {
  const node = nodeOf(resource, scope);
  if (!node) return undefined;
  const t = resourceLabels(languageOf(scope));
  const kind = KINDS.get(resource.resourceType);
  const hasHeader = !example && (url !== undefined || kind !== undefined);
  const shown = ['id', 'text', ...(hasHeader ? IN_HEADER : []), ...(kind?.shows.split(' ') ?? [])];
  const fields = text(fieldList(fieldsOf(node, scope, shown), scope));
  if (kind) {
    // The narrative of these types is not shown: it is generated from the same elements as the sections.
    return {
      sections: present(kind.sections(node, scope)),
      remainder: present([section('details', t.otherDetails, [fields])]),
    };
  }
  const opening = node.type.name === 'Bundle' ? [documentSection(node, scope), entriesSection(node, scope)] : [];
  const narrative = section('narrative', t.narrative, [text(narrativeOf(node, scope))]);
  return { sections: present([...opening, narrative, section('elements', t.content, [fields])]), remainder: [] };
}

/** The sections of an artifact's page that an include asks for. */
export function includedSections(artifact: Artifact, view: IncludedView, scope: Scope): Section[] {
  const { sections = [], remainder = [] } = resourcePage(artifact, scope) ?? {};
  const only = (...ids: SectionId[]): Section[] => sections.filter(({ id }) => ids.includes(id));
  if (view === 'expansion') return only('expansion');
  if (view === 'cld') return only('definition');
  if (view === 'content') return only('codes').length > 0 ? only('codes') : only('definition');
  // If the resource has a narrative or is a document, show only that. Its elements would repeat the same content.
  const prose = only('document', 'narrative');
  return prose.length > 0 ? prose : [...sections, ...remainder];
}

/** A resource as an InstanceNode; undefined if its resource type is unknown. */
export function nodeOf(resource: Resource, { guide: { definitions } }: Scope): InstanceNode | undefined {
  const { model } = isBorrowedFromR5(resource.resourceType, definitions) ? bundledDefinitions('R5') : definitions;
  return InstanceNode.ofResource(model, resource);
}

function present(sections: (Section | undefined)[]): Section[] {
  return sections.filter((each) => each !== undefined);
}
