// One-line summaries of common datatypes, such as Coding, Quantity and HumanName.
import type { InstanceNode } from '../../../../fhir/instance-node.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { instanceLabels } from '../../../../i18n/labels.js';
import type { Content } from '../../../html.js';
import { coding, systemAside } from '../codes.js';
import { badge, code, languageOf, lines, muted, separated, words } from '../inline.js';
import { texts } from '../nodes.js';
import { primitive, writtenText } from './primitives.js';
import { referenceLink } from './references.js';

export interface Summary {
  content: Content;
  /** The names of the children that the summary shows. The others are listed below it. */
  covers: string[];
}

type Summariser = (node: InstanceNode, scope: Scope) => Summary;

const CODING = ['system', 'code', 'display'];
const NAME = ['prefix', 'given', 'family', 'suffix'];
const ADDRESS = ['line', 'city', 'district', 'state', 'postalCode', 'country'];

const SUMMARISERS = new Map<string, Summariser>(
  Object.entries({
    Coding: codingLine,
    CodeableConcept: concept,
    Reference: reference,
    Quantity: quantity,
    Period: period,
    HumanName: humanName,
    Address: address,
    Identifier: identifier,
    ContactPoint: contactPoint,
  }),
);

export function summaryOf(node: InstanceNode, scope: Scope): Summary {
  // An invalid example may have a bare value where an object belongs.
  if (node.type.kind === 'primitive' || !node.json) return { content: primitive(node, scope), covers: [] };
  const summarise = node.type.ancestry.map((name) => SUMMARISERS.get(name)).find(Boolean);
  return summarise?.(node, scope) ?? { content: undefined, covers: [] };
}

function codingLine(node: InstanceNode, scope: Scope): Summary {
  const [system, value, display] = CODING.map((name) => writtenText(node.child(name)));
  return { content: coding({ system, code: value, display }, scope), covers: CODING };
}

function concept(node: InstanceNode, scope: Scope): Summary {
  const codings = node.all('coding');
  const text = node.text('text');
  const isPlain = ({ json }: InstanceNode): boolean =>
    json !== undefined && Object.keys(json).every((key) => CODING.includes(key));
  if (!codings.every(isPlain)) return { content: text, covers: ['text'] };
  const repeatsDisplay = codings.some((item) => item.text('display') === text);
  const all = [!repeatsDisplay && text, ...codings.map((item) => codingLine(item, scope).content)].filter(Boolean);
  return { content: all.length > 1 ? lines(all) : all, covers: ['text', 'coding'] };
}

function reference(node: InstanceNode, scope: Scope): Summary {
  const target = node.text('reference');
  return {
    content: words(node.text('display'), target && referenceLink(target, node, scope)),
    covers: ['reference', 'display'],
  };
}

function quantity(node: InstanceNode, scope: Scope): Summary {
  const [system, unit, unitCode] = ['system', 'unit', 'code'].map((name) => node.text(name));
  const amount = words(node.text('comparator'), writtenText(node.child('value')), unit);
  const coded = words(unitCode !== unit && code(unitCode), systemAside(system, scope));
  return { content: words(amount, coded), covers: ['comparator', 'value', 'unit', 'system', 'code'] };
}

function period(node: InstanceNode, scope: Scope): Summary {
  const t = instanceLabels(languageOf(scope));
  const bound = (word: string, name: string): Content =>
    node.child(name)?.value !== undefined && words(muted(word), primitive(node.child(name), scope));
  return { content: words(bound(t.from, 'start'), bound(t.until, 'end')), covers: ['start', 'end'] };
}

function humanName(node: InstanceNode): Summary {
  return withUse(node, words(...NAME.flatMap((name) => texts(node, name))), NAME);
}

function address(node: InstanceNode): Summary {
  return withUse(node, separated(ADDRESS.flatMap((name) => texts(node, name))), ADDRESS);
}

function identifier(node: InstanceNode): Summary {
  const value = code(writtenText(node.child('value')));
  return withUse(node, words(value, muted(writtenText(node.child('system')))), ['value', 'system']);
}

function contactPoint(node: InstanceNode): Summary {
  return withUse(node, words(writtenText(node.child('value')), muted(node.text('system'))), ['value', 'system']);
}

function withUse(node: InstanceNode, content: Content, covers: string[]): Summary {
  return { content: words(content, badge(node.text('use'))), covers: [...covers, 'use'] };
}
