import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import { InstanceNode } from '../../../fhir/instance-node.js';
import type { Artifact } from '../../../guide/model.js';
import type { Scope } from '../../../guide/addresses/site-map.js';
import { isBorrowedFromR5 } from '../../../guide/sources/resources.js';
import { resourceLabels } from '../../../i18n/labels.js';
import { bundledDefinitions } from '../../../packages/bundled.js';
import { capabilityStatementPage } from './api/capability-statement.js';
import { operationDefinitionPage } from './api/operation-definition.js';
import { searchParameterPage } from './api/search-parameter.js';
import { languageOf } from './inline.js';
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
  /** What the sections of a definition leave out; it comes last, after the request runner. */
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

/** In a definition's header, or the same throughout a guide. */
const IN_HEADER = [
  ...['url', 'version', 'name', 'title', 'status', 'experimental', 'date', 'description', 'purpose', 'copyright'],
  ...['meta', 'language', 'publisher', 'contact', 'jurisdiction'],
  ...['fmm', 'standards-status'].map((name) => `${CORE_STRUCTURE}structuredefinition-${name}`),
];

/** Undefined for a resource of a type that nothing defines. */
export function resourcePage({ resource, example, url }: Artifact, scope: Scope): ResourcePage | undefined {
  const { definitions } = scope.guide;
  const { model } = isBorrowedFromR5(resource.resourceType, definitions) ? bundledDefinitions('R5') : definitions;
  const node = InstanceNode.ofResource(model, resource);
  if (!node) return undefined;
  const t = resourceLabels(languageOf(scope));
  const kind = KINDS.get(resource.resourceType);
  const hasHeader = !example && (url !== undefined || kind !== undefined);
  const shown = ['id', 'text', ...(hasHeader ? IN_HEADER : []), ...(kind?.shows.split(' ') ?? [])];
  const fields = text(fieldList(fieldsOf(node, scope, shown), scope));
  if (kind) {
    // The narrative of these is generated from the same elements as the sections are.
    return {
      sections: present(kind.sections(node, scope)),
      remainder: present([section('details', t.otherDetails, [fields])]),
    };
  }
  const narrative = section('narrative', t.narrative, [text(narrativeOf(node, scope))]);
  return { sections: present([narrative, section('elements', t.content, [fields])]), remainder: [] };
}

function present(sections: (Section | undefined)[]): Section[] {
  return sections.filter((each) => each !== undefined);
}
