import { InstanceNode } from '../../fhir/instance-node.js';
import type { Artifact } from '../../guide/model.js';
import type { Scope } from '../../guide/site-map.js';
import { capabilityStatementPage } from './api/capability-statement.js';
import { operationDefinitionPage } from './api/operation-definition.js';
import { searchParameterPage } from './api/search-parameter.js';
import { languageOf } from './inline.js';
import { fieldList } from './instance/field-list.js';
import { fieldsOf } from './instance/fields.js';
import { narrativeOf } from './instance/narrative.js';
import { labels } from './labels.js';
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

/** In the page's header, or the same throughout a guide. A definition's narrative only repeats its page. */
const IN_HEADER =
  'id meta language text url version name title status experimental date publisher contact description jurisdiction purpose copyright'.split(
    ' ',
  );

/** Undefined for a resource of a type that the guide's release does not have. */
export function resourcePage({ resource, example }: Artifact, scope: Scope): ResourcePage | undefined {
  const node = InstanceNode.ofResource(scope.guide.definitions.model, resource);
  if (!node) return undefined;
  const t = labels(languageOf(scope));
  const fields = (id: string, title: string, shown: string[]): Section | undefined =>
    section(id, title, [text(fieldList(fieldsOf(node, scope, shown), scope))]);
  const kind = KINDS.get(resource.resourceType);
  if (!kind) {
    const narrative = section('narrative', t.narrative, [text(narrativeOf(node, scope))]);
    return { sections: present([narrative, fields('elements', t.content, ['id', 'text'])]), remainder: [] };
  }
  return {
    sections: present(kind.sections(node, scope)),
    remainder: present([fields('details', t.otherDetails, [...(example ? ['id', 'text'] : IN_HEADER), ...kind.shows])]),
  };
}

function present(sections: (Section | undefined)[]): Section[] {
  return sections.filter((each) => each !== undefined);
}
