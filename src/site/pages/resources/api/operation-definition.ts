import type { InstanceNode } from '../../../../fhir/instance-node.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { resourceLabels, apiLabels } from '../../../../i18n/labels.js';
import { html, type Content } from '../../../html.js';
import {
  badge,
  code,
  definitionLink,
  languageOf,
  lines,
  markdown,
  muted,
  separated,
  words,
  yesOrNo,
} from '../inline.js';
import { canonicalOf, isTrue, nested, texts, valueText } from '../nodes.js';
import { facts, section, table, text, type PageKind, type Row } from '../section.js';

const ALLOWED_TYPE = 'http://hl7.org/fhir/StructureDefinition/operationdefinition-allowed-type';

export const operationDefinitionPage: PageKind = {
  shows:
    'kind code resource system type instance affectsState idempotent base inputProfile outputProfile parameter comment',
  sections(operation, scope) {
    const t = apiLabels(languageOf(scope));
    const shared = resourceLabels(languageOf(scope));
    const definition = (name: string): Content => definitionLink(canonicalOf(operation.child(name)), scope);
    const rows = [...nested(operation.all('parameter'), 'part')].map(([each, depth]) =>
      parameterRow(each, depth, scope),
    );
    const columns = [shared.name, t.use, t.scope, shared.cardinality, shared.type, t.binding, shared.documentation];
    const invocation = facts([
      [t.urls, lines(urlsOf(operation).map(code))],
      [t.methods, separated(methodsOf(operation).map(code), ` ${shared.or} `)],
      [t.changesState, yesOrNo(operation.child('affectsState'), scope)],
      [t.basedOn, definition('base')],
      [t.inputProfile, definition('inputProfile')],
      [t.outputProfile, definition('outputProfile')],
    ]);
    return [
      section('invocation', t.invocation, [invocation]),
      section('parameters', t.parameters, [table(t.parameters, columns, rows)]),
      section('comment', t.notes, [text(markdown(operation.text('comment'), scope))]),
    ];
  },
};

function urlsOf(operation: InstanceNode): string[] {
  const name = operation.text('code') ?? '';
  const isQuery = operation.text('kind') === 'query';
  const types = texts(operation, 'resource').map((type) => (type === 'Resource' ? '[type]' : type));
  const paths = [
    ...(isTrue(operation, 'system') ? [''] : []),
    ...(isTrue(operation, 'type') ? types.map((type) => `/${type}`) : []),
    ...(isTrue(operation, 'instance') ? types.map((type) => `/${type}/[id]`) : []),
  ];
  return paths.map((path) => `[base]${path}${isQuery ? '?_query=' : '/$'}${name}`);
}

/**
 * GET is allowed if the operation changes nothing and requires only primitive parameters:
 * https://hl7.org/fhir/operations.html#executing
 */
function methodsOf(operation: InstanceNode): string[] {
  if (operation.text('kind') === 'query') return ['GET'];
  const isSafe = operation.child('affectsState')?.value === false || isTrue(operation, 'idempotent');
  const needsBody = operation
    .all('parameter')
    .some(
      (each) =>
        each.text('use') === 'in' && Number(each.child('min')?.value) > 0 && !/^[a-z]/.test(each.text('type') ?? ''),
    );
  return isSafe && !needsBody ? ['GET', 'POST'] : ['POST'];
}

function parameterRow(parameter: InstanceNode, depth: number, scope: Scope): Row {
  const use = parameter.text('use') ?? '';
  const binding = parameter.child('binding');
  const [min = '', max = ''] = ['min', 'max'].map((name) => valueText(parameter.child(name)));
  return {
    depth,
    cells: [
      code(parameter.text('name')),
      badge(apiLabels(languageOf(scope)).uses.get(use) ?? use, use === 'out' ? 'success' : 'accent'),
      separated(texts(parameter, 'scope')),
      html`<span class="nowrap">${min}..${max}</span>`,
      typeOf(parameter, scope),
      words(definitionLink(canonicalOf(binding?.child('valueSet')), scope), muted(binding?.text('strength'))),
      markdown(parameter.text('documentation'), scope),
    ],
  };
}

function typeOf(parameter: InstanceNode, scope: Scope): Content {
  const narrower = [
    ...parameter.all('allowedType'),
    ...parameter.extensions(ALLOWED_TYPE).map((extension) => extension.child('value')),
    ...parameter.all('targetProfile'),
    ...parameter.all('profile'),
  ].map((each) => definitionLink(canonicalOf(each), scope));
  return words(
    definitionLink(parameter.text('type'), scope),
    narrower.length > 0 && html`(${separated(narrower, ' | ')})`,
    muted(parameter.text('searchType')),
  );
}
