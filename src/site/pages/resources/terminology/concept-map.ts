import { withoutVersion } from '../../../../fhir/canonical.js';
import type { InstanceNode } from '../../../../fhir/instance-node.js';
import { groupId } from '../../../../guide/addresses/section-ids.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { resourceLabels, terminologyLabels } from '../../../../i18n/labels.js';
import type { Content } from '../../../html.js';
import { codeLink, displayOf, systemLink } from '../codes.js';
import { badge, definitionLink, languageOf, lines, muted, words } from '../inline.js';
import type { Tone } from '../../artifact/facts.js';
import { shown } from '../instance/field-list.js';
import { canonicalOf } from '../nodes.js';
import { facts, MOST_ROWS, section, table, type PageKind, type Row, type Section } from '../section.js';

const TONES = new Map<string, Tone>([
  ['equal', 'success'],
  ['equivalent', 'success'],
  ['unmatched', 'warning'],
  ['disjoint', 'warning'],
  ['not-related-to', 'warning'],
]);

export const conceptMapPage: PageKind = {
  shows: 'source sourceScope target targetScope group',
  sections(map, scope) {
    const t = terminologyLabels(languageOf(scope));
    // R5 renamed `source[x]` and `target[x]`.
    const end = (name: string): Content =>
      definitionLink(canonicalOf(map.child(name) ?? map.child(`${name}Scope`)), scope);
    const groups = map.all('group');
    return [
      section('definition', resourceLabels(languageOf(scope)).definition, [
        facts([
          [t.source, end('source')],
          [t.target, end('target')],
        ]),
      ]),
      ...groups.map((group, index) => groupSection(group, groups.length > 1 ? t.group(index + 1) : t.mappings, scope)),
    ];
  },
};

function groupSection(group: InstanceNode, title: string, scope: Scope): Section | undefined {
  const t = terminologyLabels(languageOf(scope));
  const system = (end: string): Content =>
    words(systemLink(group.text(end), scope), muted(group.text(`${end}Version`)));
  const elements = group.all('element');
  const rows = elements.slice(0, MOST_ROWS).flatMap((element) => mappingRows(element, group, scope));
  const columns = [
    t.source,
    t.relationship,
    t.target,
    t.dependsOn,
    t.product,
    resourceLabels(languageOf(scope)).comment,
  ];
  return section(groupId(Math.max(group.index, 0) + 1), title, [
    facts([
      [t.source, system('source')],
      [t.target, system('target')],
      [t.unmapped, shown(group.child('unmapped'), scope)],
    ]),
    table(title, columns, rows, rows.length + Math.max(elements.length - MOST_ROWS, 0)),
  ]);
}

function mappingRows(element: InstanceNode, group: InstanceNode, scope: Scope): Row[] {
  const source = concept(element, group.text('source'), scope);
  const targets = element.all('target');
  if (targets.length === 0)
    return [{ cells: [source, badge(terminologyLabels(languageOf(scope)).notMapped, 'warning'), '', '', '', ''] }];
  return targets.map((target) => {
    // Kept as written: R5's `relationship` reads from source to target, the older `equivalence` the other way.
    const relationship = target.text('relationship') ?? target.text('equivalence');
    const others = (name: string): Content => lines(target.all(name).map((each) => shown(each, scope)));
    return {
      cells: [
        source,
        badge(relationship, TONES.get(relationship ?? '')),
        concept(target, group.text('target'), scope),
        others('dependsOn'),
        others('product'),
        target.text('comment'),
      ],
    };
  });
}

function concept(node: InstanceNode, system: string | undefined, scope: Scope): Content {
  const stated = { system: system && withoutVersion(system), code: node.text('code'), display: node.text('display') };
  return words(codeLink(stated, scope), displayOf(stated, scope), definitionLink(node.text('valueSet'), scope));
}
