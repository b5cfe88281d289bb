import type { InstanceNode } from '../../../../fhir/instance-node.js';
import { restId, restResourceId, type SectionId } from '../../../../guide/addresses/section-ids.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { resourceLabels, apiLabels } from '../../../../i18n/labels.js';
import { combinedParameters, SEARCH_COMBINATION } from '../../../../requests/capabilities.js';
import { findLink } from '../../find-link.js';
import type { Content } from '../../../html.js';
import { code, definitionLink, languageOf, link, markdown, separated, words } from '../inline.js';
import { fieldList, shown } from '../instance/field-list.js';
import { fieldsOf } from '../instance/fields.js';
import { canonicalOf } from '../nodes.js';
import { facts, section, subsection, table, text, type Block, type PageKind, type Section } from '../section.js';
import { byExpectation, expectationOf, expectedCodes, expectedDefinitions } from './expectation.js';
import { searchType } from './search-parameter.js';
import { searchesToTry } from './searches.js';

const IN_BOTH = ['extension', 'documentation', 'interaction', 'searchParam', 'operation'];
const IN_REST = [...IN_BOTH, 'mode', 'security', 'resource'];
const IN_RESOURCE = [...IN_BOTH, 'type', 'profile', 'supportedProfile', 'searchInclude', 'searchRevInclude'];

export const capabilityStatementPage: PageKind = {
  shows:
    'kind fhirVersion format patchFormat instantiates imports implementationGuide profile software implementation rest',
  sections(statement, scope) {
    const t = apiLabels(languageOf(scope));
    const definitions = (name: string): Content => expectedDefinitions(statement.all(name), scope);
    const overview = facts([
      [t.kind, code(statement.text('kind'))],
      [t.fhirVersion, statement.text('fhirVersion')],
      [t.formats, expectedCodes(statement.all('format'))],
      [t.patchFormats, expectedCodes(statement.all('patchFormat'))],
      [t.instantiates, definitions('instantiates')],
      [t.imports, definitions('imports')],
      [t.guides, definitions('implementationGuide')],
      [t.profiles, definitions('profile')],
      [t.software, shown(statement.child('software'), scope)],
      [t.implementation, shown(statement.child('implementation'), scope)],
    ]);
    return [
      section('definition', resourceLabels(languageOf(scope)).definition, [overview]),
      ...statement.all('rest').flatMap((rest, index) => restSections(rest, index + 1, scope)),
    ];
  },
};

function restSections(rest: InstanceNode, position: number, scope: Scope): (Section | undefined)[] {
  const t = apiLabels(languageOf(scope));
  const resources = rest.all('resource');
  const anchor = (index: number): SectionId => restResourceId(resources[index]?.text('type'), position, index + 1);
  const rows = resources.map((resource, index) => ({
    cells: [
      link(`#${anchor(index)}`, resource.text('type')),
      expectationOf(resource),
      byExpectation(resource.all('interaction'), (item) => item.text('code')),
      separated(resource.all('searchParam').map((item) => item.text('name'))),
      separated(resource.all('operation').map(operationName)),
    ],
  }));
  return [
    section(restId(position), t.rest(rest.text('mode') === 'client'), [
      text(markdown(rest.text('documentation'), scope)),
      facts([[t.security, shown(rest.child('security'), scope)]]),
      ...capabilities(rest, IN_REST, scope),
      table(t.resources, [t.resource, t.conformance, t.interactions, t.searchParameters, t.operations], rows),
    ]),
    ...resources.map((resource, index) => resourceSection(resource, anchor(index), scope)),
  ];
}

function resourceSection(resource: InstanceNode, id: SectionId, scope: Scope): Section | undefined {
  const t = apiLabels(languageOf(scope));
  const type = resource.text('type');
  return subsection(id, type ?? t.resource, [
    facts([
      [t.resource, words(expectationOf(resource), definitionLink(type, scope) ?? '?')],
      [t.profile, expectedDefinitions(resource.all('profile'), scope)],
      [t.profiles, expectedDefinitions(resource.all('supportedProfile'), scope)],
      ['_include', expectedCodes(resource.all('searchInclude'))],
      ['_revinclude', expectedCodes(resource.all('searchRevInclude'))],
      [t.combinations, byExpectation(resource.extensions(SEARCH_COMBINATION), combination)],
    ]),
    text(markdown(resource.text('documentation'), scope)),
    ...capabilities(resource, IN_RESOURCE, scope),
    text(searchesToTry(resource, scope)),
  ]);
}

/** The interactions, search parameters and operations of a `rest` element or of one of its resources. */
function capabilities(holder: InstanceNode, shownElsewhere: string[], scope: Scope): (Block | undefined)[] {
  const t = apiLabels(languageOf(scope));
  const shared = resourceLabels(languageOf(scope));
  const listing = (
    title: string,
    name: string,
    label: (item: InstanceNode) => string | undefined,
  ): Block | undefined => {
    const rows = holder.all(name).map((item) => {
      const definition = canonicalOf(item.child('definition'));
      return {
        cells: [
          link(definition && findLink(definition, scope)?.href, code(label(item))),
          expectationOf(item),
          searchType(item.text('type'), scope),
          markdown(item.text('documentation'), scope),
        ],
      };
    });
    const owner = holder.text('type') ?? t.rest(holder.text('mode') === 'client');
    return table(`${owner}: ${title}`, [title, t.conformance, shared.type, shared.documentation], rows);
  };
  const interactions = holder.all('interaction');
  const isDocumented = interactions.some((item) => item.child('documentation'));
  return [
    isDocumented
      ? listing(t.interactions, 'interaction', (item) => item.text('code'))
      : facts([[t.interactions, expectedCodes(interactions, 'code')]]),
    listing(t.searchParameters, 'searchParam', (item) => item.text('name')),
    listing(t.operations, 'operation', operationName),
    text(fieldList(fieldsOf(holder, scope, shownElsewhere), scope)),
  ];
}

function operationName(operation: InstanceNode): string | undefined {
  return operation.text('name')?.replace(/^\$?/, '$$');
}

/** A combination of search parameters, such as `patient+code+[date]`, with the optional ones in brackets. */
function combination(extension: InstanceNode): Content {
  const optional = combinedParameters(extension, 'optional').map((name) => `[${name}]`);
  return code([...combinedParameters(extension, 'required'), ...optional].join('+'));
}
