import type { InstanceNode } from '../fhir/instance-node.js';
import { textOfValue } from '../formats/exact-number.js';

/** The elements that say what a resource is about, in order of preference. */
const SUBJECTS = [
  'title',
  'name',
  'code',
  'vaccineCode',
  'medication',
  'deviceName',
  'type',
  'description',
  'category',
];
const LONGEST_LABEL = 120;

/** A few words that tell a resource from others of its type: a person's name, a document's title, a result. */
export function contentLabel(resource: InstanceNode): string | undefined {
  if (resource.type.name === 'Bundle') {
    const first = resource.child('entry')?.child('resource');
    return first?.type.name === 'Composition' ? contentLabel(first) : undefined;
  }
  const subject = SUBJECTS.map((name) => wordsFor(resource.child(name))).find(Boolean);
  const label = subject && [subject, wordsFor(resource.child('value'))].filter(Boolean).join(': ');
  return label && label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL)}…` : label;
}

function wordsFor(node: InstanceNode | undefined): string | undefined {
  if (!node) return undefined;
  if (node.type.kind === 'primitive')
    return node.value === undefined || typeof node.value === 'object' ? undefined : textOfValue(node);
  if (node.type.isA('Quantity'))
    return [node.text('comparator'), wordsFor(node.child('value')), node.text('unit')].filter(Boolean).join(' ');
  if (node.type.name === 'HumanName')
    return (
      node.text('text') ??
      [...node.all('given'), ...node.all('family')].flatMap((part) => wordsFor(part) ?? []).join(' ')
    );
  const inner = [...node.all('coding'), ...node.all('concept'), ...node.all('reference').filter(({ json }) => json)];
  return node.text('text') ?? node.text('display') ?? node.text('name') ?? inner.map(wordsFor).find(Boolean);
}
