import type { InstanceNode } from '../../../fhir/instance-node.js';
import { listed, textsOf } from '../../../fhir/loose-json.js';
import { closest } from '../../../fhir/suggest.js';
import { wholeMatch } from '../../../fhir/regex.js';
import { VALUE_SET } from '../../../issues/rules/terminology.js';
import { isUnknown } from '../../../terminology/answer.js';
import type { Editions } from '../../../terminology/code-systems.js';
import type { Release, StatedFilter } from '../../../terminology/concept.js';
import { isBuiltInProperty, isHierarchyOperator } from '../../../terminology/filters.js';
import { lookupIn } from '../../../terminology/terminology.js';
import type { RuleContext } from '../../context.js';
import { didYouMean, quote, quoteList } from '../../../issues/wording.js';
import { unknownCode } from './advice.js';
import { reportFromSystem } from './stand-in.js';

/** Numbers and dates may start with a search prefix, as in `ge5`. */
const VALUE_FORMS = new Map([
  ['boolean', /^(true|false)$/],
  ['integer', /^([a-z]{2})?[+-]?\d+$/],
  ['decimal', /^([a-z]{2})?[+-]?\d+(\.\d+)?([eE][+-]?\d+)?$/],
  ['dateTime', /^([a-z]{2})?\d{4}(-(0[1-9]|1[0-2])(-[0-3]\d(T\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?)?)?)?$/],
]);
const BUILT_IN_TYPES = new Map([
  ['inactive', 'boolean'],
  ['notSelectable', 'boolean'],
]);
/** `system#code`, with or without `|version` before the `#`; or the older `system|code`. */
const CODING = /^([a-z][\w+.-]*:[^|#\s]+)(?:(?:\|([^#]*))?#|\|)(.+)$/i;

/** A filter's property must be one that its code system defines, with a fitting operator and value (codesystem.html#filters). */
export function checkFilter(filter: InstanceNode, editions: Editions, context: RuleContext): void {
  const [property, op, value] = ['property', 'op', 'value'].map((name) => filter.text(name));
  if (property === undefined || op === undefined || value === undefined) return;
  const [system] = editions;
  const stated = { property, op, value };
  if (system.release) return checkOnRelease(filter, stated, system.release, context);
  const declared = [...listed(system.resource?.property), ...listed(system.resource?.filter)].map(({ code }) => code);
  const isKnown = isBuiltInProperty(property) || declared.includes(property) || system.hasProperty(property);
  if (!isKnown && system.resource && !system.gap) {
    const message = `The code system ${quote(system.url)} defines no property or filter ${quote(property)}.`;
    context.report(
      VALUE_SET.filter,
      filter,
      message + didYouMean(closest(property, ['concept', ...textsOf(declared)])),
      { severity: 'warning' },
    );
    return;
  }
  const fault = operatorFault(stated, editions) ?? valueFault(stated, editions, context);
  if (fault)
    reportFromSystem(system.url, { rule: VALUE_SET.filter, node: filter, message: cannotWork(stated, fault) }, context);
}

function checkOnRelease(filter: InstanceNode, stated: StatedFilter, release: Release, context: RuleContext): void {
  const selection = release.select(stated);
  if (!isUnknown(selection)) return;
  if (selection.fault) context.report(VALUE_SET.filter, filter, cannotWork(stated, selection.fault));
  else context.report(VALUE_SET.unchecked, filter, `This filter is not checked, because ${selection.reason}.`);
}

function cannotWork({ property, op, value }: StatedFilter, fault: string): string {
  return `The filter ${quote(`${property} ${op} ${value}`)} cannot work. ${fault}`;
}

function typeOf(property: string, [system]: Editions): string | undefined {
  return listed(system.resource?.property).find(({ code }) => code === property)?.type ?? BUILT_IN_TYPES.get(property);
}

function operatorFault({ property, op }: StatedFilter, editions: Editions): string | undefined {
  if (property === 'concept') {
    if (op === 'exists') return '`exists` asks whether a concept has a property, and `concept` is not one.';
    return op === 'regex' ? 'A pattern is matched against `code`, not `concept`.' : undefined;
  }
  const operators = textsOf(listed(editions[0].resource?.filter).find(({ code }) => code === property)?.operator);
  if (operators.length > 0) {
    return operators.includes(op) ? undefined : `The code system allows it only ${quoteList(operators)}.`;
  }
  const type = typeOf(property, editions);
  const isUncoded = type !== undefined && type !== 'code' && type !== 'Coding';
  return isUncoded && isHierarchyOperator(op) ? `A property of type ${quote(type)} has no hierarchy.` : undefined;
}

function valueFault(
  { property, op, value }: StatedFilter,
  editions: Editions,
  context: RuleContext,
): string | undefined {
  if (op === 'exists') return value === 'true' || value === 'false' ? undefined : '`exists` takes `true` or `false`.';
  if (op === 'regex') return wholeMatch(value) ? undefined : 'Its value is not a regular expression.';
  const type = typeOf(property, editions);
  const isOwnCode = ['concept', 'code', 'parent', 'child'].includes(property);
  for (const one of op === 'in' || op === 'not-in' ? value.split(',').map((item) => item.trim()) : [value]) {
    if (VALUE_FORMS.get(type ?? '')?.test(one) === false)
      return `${quote(one)} is not of the property's type, ${quote(type)}.`;
    const fault = type === 'Coding' ? codingFault(one, context) : isOwnCode ? codeFault(one, editions) : undefined;
    if (fault) return fault;
  }
  return undefined;
}

function codingFault(value: string, { terminology }: RuleContext): string | undefined {
  const [, system, version, code] = CODING.exec(value) ?? [];
  if (system === undefined || code === undefined) return 'The value of a Coding property is written `system#code`.';
  return codeFault(code, terminology.editions(system, version));
}

function codeFault(code: string, editions: Editions): string | undefined {
  const found = lookupIn(editions, code);
  return found.answer === 'no' ? unknownCode(code, editions, found).text : undefined;
}
