import type { InstanceNode } from '../../../../fhir/instance-node.js';
import { RELEASES } from '../../../../fhir/release.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { resourceLabels, apiLabels } from '../../../../i18n/labels.js';
import type { Content } from '../../../html.js';
import { code, definitionLink, languageOf, lines, link, separated, words, yesOrNo } from '../inline.js';
import { canonicalOf, texts } from '../nodes.js';
import { facts, section, table, type PageKind } from '../section.js';
import { expectationOf, expectedCodes } from './expectation.js';

/** How a value of each type is written in a query. */
const VALUE_FORMS = new Map([
  ['number', '[prefix][number]'],
  ['date', '[prefix][date]'],
  ['string', '[text]'],
  ['token', '[system]|[code]'],
  ['reference', '[type]/[id]'],
  ['composite', '[value]$[value]'],
  ['quantity', '[prefix][number]|[system]|[code]'],
  ['uri', '[uri]'],
]);
const MOST_REQUESTS = 3;

export const searchParameterPage: PageKind = {
  shows:
    'code base type expression xpath xpathUsage processingMode derivedFrom target multipleOr multipleAnd comparator modifier chain component',
  sections(parameter, scope) {
    const t = apiLabels(languageOf(scope));
    const shared = resourceLabels(languageOf(scope));
    const types = (name: string): Content =>
      separated(texts(parameter, name).map((type) => definitionLink(type, scope)));
    const flag = (name: string): Content =>
      words(yesOrNo(parameter.child(name), scope), expectationOf(parameter.child(name)));
    const components = parameter.all('component').map((each) => ({
      cells: [definitionLink(canonicalOf(each.child('definition')), scope), code(each.text('expression'))],
    }));
    const definition = facts([
      [t.request, lines(requestsOf(parameter).map(code))],
      [shared.code, code(parameter.text('code'))],
      [shared.type, searchType(parameter.text('type'), scope)],
      [t.resources, types('base')],
      [t.expression, code(parameter.text('expression'))],
      ['XPath', code(parameter.text('xpath'))],
      [t.matching, code(parameter.text('processingMode') ?? parameter.text('xpathUsage'))],
      [t.targets, types('target')],
      [t.multipleOr, flag('multipleOr')],
      [t.multipleAnd, flag('multipleAnd')],
      [t.comparators, expectedCodes(parameter.all('comparator'))],
      [t.modifiers, expectedCodes(parameter.all('modifier'))],
      [t.chains, expectedCodes(parameter.all('chain'))],
      [t.basedOn, definitionLink(parameter.text('derivedFrom'), scope)],
    ]);
    return [
      section('definition', shared.definition, [definition]),
      section('components', t.components, [table(t.components, [shared.definition, t.expression], components)]),
    ];
  },
};

/** A search parameter's type, linked to its section of the specification. */
export function searchType(type: string | undefined, { guide }: Scope): Content {
  const page = `${RELEASES[guide.definitions.release].specification}search.html`;
  return link(VALUE_FORMS.has(type ?? '') ? `${page}#${type}` : undefined, type);
}

function requestsOf(parameter: InstanceNode): string[] {
  const name = parameter.text('code');
  if (!name) return [];
  const bases = texts(parameter, 'base');
  const isGeneral = bases.length > MOST_REQUESTS || bases.some((base) => /^(Domain)?Resource$/.test(base));
  const value = VALUE_FORMS.get(parameter.text('type') ?? '') ?? '[value]';
  return (isGeneral ? ['[type]'] : bases).map((base) => `GET [base]/${base}?${name}=${value}`);
}
