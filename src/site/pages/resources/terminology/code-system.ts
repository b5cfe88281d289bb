import type { InstanceNode } from '../../../../fhir/instance-node.js';
import type { CodeSystem } from '../../../../fhir/types.js';
import { codeAnchor } from '../../../../guide/addresses/anchors.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { resourceLabels, terminologyLabels } from '../../../../i18n/labels.js';
import { indexConcepts } from '../../../../terminology/concept-index.js';
import type { Concept } from '../../../../terminology/terminology.js';
import type { Content } from '../../../html.js';
import { code, definitionLink, languageOf, lines, link, muted, separated, words, yesOrNo } from '../inline.js';
import { shown } from '../instance/field-list.js';
import { nested, texts } from '../nodes.js';
import {
  facts,
  MOST_ROWS,
  section,
  table,
  type FactsBlock,
  type PageKind,
  type Row,
  type TableBlock,
} from '../section.js';
import { conceptDefinition, statusBadges } from './concept.js';

interface Listing {
  system: CodeSystem;
  concepts: Map<string, Concept>;
}

export const codeSystemPage: PageKind = {
  shows:
    'content count supplements caseSensitive hierarchyMeaning valueSet compositional versionNeeded property filter concept',
  sections(node, scope) {
    const t = terminologyLabels(languageOf(scope));
    const system = node.json as unknown as CodeSystem;
    const listing = { system, concepts: indexConcepts(system, []) };
    return [
      section('definition', resourceLabels(languageOf(scope)).definition, [
        overview(node, listing.concepts.size, scope),
      ]),
      section('codes', t.codes, [conceptTable(node, listing, scope)]),
      section('properties', t.properties, [propertyTable(node, scope)]),
      section('filters', t.filters, [filterTable(node, scope)]),
    ];
  },
};

function overview(node: InstanceNode, size: number, scope: Scope): FactsBlock | undefined {
  const t = terminologyLabels(languageOf(scope));
  const content = node.text('content');
  const count = Number(node.child('count')?.value);
  return facts([
    [t.content, content && (t.contentModes.get(content) ?? code(content))],
    [t.supplements, definitionLink(node.text('supplements'), scope)],
    [t.size, count > size ? t.sizeOf(size, count) : size > 0 && t.codeCount(size)],
    [t.caseSensitive, yesOrNo(node.child('caseSensitive'), scope)],
    [t.hierarchy, code(node.text('hierarchyMeaning'))],
    [t.compositional, yesOrNo(node.child('compositional'), scope)],
    [t.versionNeeded, yesOrNo(node.child('versionNeeded'), scope)],
    [t.allCodes, definitionLink(node.text('valueSet'), scope)],
  ]);
}

function conceptTable(node: InstanceNode, listing: Listing, scope: Scope): TableBlock | undefined {
  const t = terminologyLabels(languageOf(scope));
  const shared = resourceLabels(languageOf(scope));
  const stated = new Map<unknown, InstanceNode>();
  for (const [concept] of nested(node.all('concept'), 'concept')) stated.set(concept.text('code'), concept);
  const rows: Row[] = [];
  for (const [concept, depth] of inHierarchy([...listing.concepts.values()])) {
    if (rows.length === MOST_ROWS) break;
    const details = stated.get(concept.code);
    const cells = [
      code(concept.code),
      words(concept.display, statusBadges(concept, scope)),
      conceptDefinition(concept.definition, scope),
      lines(details?.all('property').map((each) => property(each, listing, scope)) ?? []),
      lines(details?.all('designation').map(designation) ?? []),
    ];
    rows.push({ id: codeAnchor(listing.system, concept.code), depth, cells });
  }
  const columns = [shared.code, t.display, shared.definition, t.properties, t.designations];
  return table(t.codes, columns, rows, listing.concepts.size);
}

/** Each concept once, under its first parent, whether nesting or a property says so. Concepts in a circle come last. */
function* inHierarchy(concepts: Concept[]): Generator<[Concept, number]> {
  const seen = new Set<Concept>();
  for (const root of [...concepts.filter(({ parents }) => parents.length === 0), ...concepts]) {
    const pending: [Concept, number][] = [[root, 0]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [concept, depth] = next;
      if (seen.has(concept)) continue;
      seen.add(concept);
      yield next;
      for (const child of [...concept.children].reverse()) pending.push([child, depth + 1]);
    }
  }
}

function property(node: InstanceNode, { system, concepts }: Listing, scope: Scope): Content {
  const value = node.child('value');
  const other = value?.type.name === 'code' ? concepts.get(String(value.value)) : undefined;
  const href = other && `#${codeAnchor(system, other.code)}`;
  return words(muted(node.text('code')), link(href, shown(value, scope)));
}

function designation(node: InstanceNode): Content {
  const use = node.child('use');
  return words(
    node.text('value'),
    muted(separated([node.text('language'), use?.text('display') ?? use?.text('code')])),
  );
}

function propertyTable(node: InstanceNode, scope: Scope): TableBlock | undefined {
  const shared = resourceLabels(languageOf(scope));
  const rows = node.all('property').map((each) => ({
    cells: [code(each.text('code')), each.text('type'), lines([each.text('description'), code(each.text('uri'))])],
  }));
  return table(terminologyLabels(languageOf(scope)).properties, [shared.code, shared.type, shared.description], rows);
}

function filterTable(node: InstanceNode, scope: Scope): TableBlock | undefined {
  const t = terminologyLabels(languageOf(scope));
  const shared = resourceLabels(languageOf(scope));
  const rows = node.all('filter').map((each) => ({
    cells: [
      code(each.text('code')),
      words(...texts(each, 'operator').map(code)),
      each.text('value'),
      each.text('description'),
    ],
  }));
  return table(t.filters, [shared.code, t.operator, t.value, shared.description], rows);
}
