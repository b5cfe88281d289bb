// https://hl7.org/fhir/conformance-rules.html#cardinality
import { choiceValue, maxOf, upperFirst } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { CARDINALITY } from '../../../issues/rules/structure.js';
import type { StatedRule } from '../../element-steps.js';
import { removal } from '../../fixes.js';
import type { Fix } from '../../../issues/issue.js';
import type { Run } from '../../run.js';
import { plural, quote, quoteList } from '../../../issues/wording.js';

export function checkCount(
  parent: InstanceNode,
  name: string,
  items: readonly InstanceNode[],
  stated: StatedRule,
  run: Run,
): void {
  const { element, source, owner } = stated;
  const max = maxOf(element.max);
  if (items.length < (element.min ?? 0)) reportMissing(parent, name, stated, run);
  const first = items[max];
  if (!first) return;
  const key = first.property?.key ?? name;
  const message =
    max === 0
      ? `${quote(key)} is not allowed by ${owner}. Remove it.`
      : `${quote(key)} has ${plural(items.length, 'item')}; ${owner} allows at most ${max}. Remove ${items.length - max}.`;
  const pointer = max === 0 ? first.pointer.slice(0, parent.jsonPointer.length + 1) : first.pointer;
  const fixes = [removal(max === 0 ? key : 'this item')];
  run.report(CARDINALITY.max, parent, message, { source, about: name, key: name, pointer, part: 'name', fixes });
}

export function reportMissing(
  parent: InstanceNode,
  name: string,
  { element, source, owner }: StatedRule,
  run: Run,
): void {
  if (run.faults.wasAttempted(parent, name)) return;
  const { min = 1, type = [] } = element;
  const count = parent.all(name).length;
  const isChoice = parent.type.elements.get(name)?.isChoice;
  const subject = quote(`${parent.type.path}.${name}${isChoice ? '[x]' : ''}`);
  const found = count === 0 ? 'is missing' : `has only ${plural(count, 'item')}`;
  const wanted = min > 1 ? `at least ${min}` : maxOf(element.max) > 1 ? 'at least one' : 'it';
  const spellings = isChoice && type.length > 0 ? type.map(({ code }) => name + upperFirst(code)) : [name];
  const stated = choiceValue(element, 'fixed') ?? choiceValue(element, 'pattern');
  const advice =
    count === 0
      ? `Add ${quoteList(spellings)}${stated ? `, as ${quote(stated.value)}` : ''}.`
      : `Add ${min - count} more.`;
  const fixes: Fix[] = [{ kind: 'add', title: `Add ${name}`, ...source, pointer: parent.jsonPointer }];
  const message = `${subject} ${found}; ${owner} requires ${wanted}. ${advice}`;
  run.report(CARDINALITY.min, parent, message, { source, about: name, key: name, fixes });
}
