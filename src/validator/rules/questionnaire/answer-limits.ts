// The limits that SDC lists under "Value constraints": https://hl7.org/fhir/uv/sdc/behavior.html
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { overBudgetReason, wholeMatch } from '../../../fhir/regex.js';
import { textOfValue } from '../../../formats/exact-number.js';
import { QUESTIONNAIRE, RESPONSE } from '../../../issues/rules/questionnaires.js';
import type { RuleContext } from '../../context.js';
import { statedTargetType } from '../../resolve-reference.js';
import { isAbsoluteUri, parseRestfulUrl } from '../../restful-url.js';
import { grouped, plural, quote, quoteList } from '../../../issues/wording.js';
import { attachmentSize } from '../datatypes/attachment.js';
import { checkInValueSet } from './answer-options.js';
import { computation, expressionText, type Environment } from './environment.js';
import { extensionValues, nameOf, numberIn, SDC, type Question } from './form.js';
import { compareValues, showValue } from './values.js';

/** What a limit needs in order to judge one answer. */
interface Limits {
  item: InstanceNode;
  context: RuleContext;
  /** Computes a setting that is given as an expression. */
  valueOf(stated: InstanceNode | undefined): InstanceNode | undefined;
  /** `reason` continues "The answer's `aspect` is not checked, because ". */
  reportUnchecked(aspect: string, reason: string): void;
}

/** Each fault continues "The question `x` …". */
type Limit = (value: InstanceNode, limits: Limits) => Iterable<string>;

const TYPE_IN_URL = /(?:^|\/)([A-Z][A-Za-z]+)\/[\w.-]+(?:\/_history\/[\w.-]+)?$/;

const LIMITS_BY_TYPE = new Map<string, Limit[]>([
  ['integer', [range]],
  ['decimal', [range, decimalPlaces]],
  ['date', [range]],
  ['dateTime', [range]],
  ['time', [range]],
  ['string', [length, format]],
  ['uri', [length, format]],
  ['Quantity', [range, decimalPlaces, unitOptions]],
  ['Attachment', [mimeType, size]],
  ['Reference', [target]],
]);

/** Checks an answer against `maxLength` and the standard extensions that limit it. */
export function checkLimits(value: InstanceNode, question: Question, environment: Environment): void {
  const { context } = environment;
  const limits: Limits = {
    item: question.node,
    context,
    valueOf: (stated) => environment.setting(stated, question, value),
    reportUnchecked: (aspect, reason) =>
      context.report(QUESTIONNAIRE.unchecked, value, `The answer's ${aspect} is not checked, because ${reason}.`, {
        severity: 'information',
      }),
  };
  for (const limit of LIMITS_BY_TYPE.get(value.type.name) ?? []) {
    for (const fault of limit(value, limits)) {
      context.report(RESPONSE.limit, value, `The ${nameOf(question)} ${fault}.`);
    }
  }
  if (question.type === 'string' && /[\r\n]/.test(String(value.value))) {
    const message = `The ${nameOf(question)} takes one line of text, but the answer has a line break.`;
    context.report(RESPONSE.limit, value, message, { severity: 'warning' });
  }
  const canonical = extensionValues(question.node, 'questionnaire-unitValueSet')[0]?.value;
  if (value.type.name === 'Quantity' && typeof canonical === 'string') {
    checkInValueSet(value, { canonical, question, role: 'units' }, context);
  }
}

export function boundOf(item: InstanceNode, end: 'min' | 'max'): InstanceNode | undefined {
  return extensionValues(item, `${SDC}${end}Quantity`)[0] ?? extensionValues(item, `${end}Value`)[0];
}

function* range(value: InstanceNode, { item, valueOf, reportUnchecked }: Limits): Iterable<string> {
  for (const [end, sign, words] of [
    ['min', -1, 'at least'],
    ['max', 1, 'at most'],
  ] as const) {
    const stated = boundOf(item, end);
    const bound = valueOf(stated);
    if (bound?.value === undefined) continue;
    const takes = `takes ${words} ${quote(showValue(bound))}`;
    const order = compareValues(value, bound);
    const areQuantities = bound.type.name === 'Quantity' && value.child('value') !== undefined;
    if (areQuantities && [value, bound].some((quantity) => !quantity.child('system') || !quantity.child('code'))) {
      yield `${takes}, but quantities can be compared only if both the limit and the answer have a \`system\` and a \`code\``;
    } else if (order === undefined) {
      if (areQuantities) yield `${takes}, and ${quote(showValue(value))} cannot be converted to that unit`;
      else reportUnchecked('range', `it cannot be compared with the limit ${quote(showValue(bound))}`);
    } else if (Math.sign(order) === sign) {
      // An answer that was in time when it was given falls behind a minimum such as `today()`.
      if (end === 'min' && readsClock(stated))
        reportUnchecked('range', 'its minimum depends on when the form was filled in');
      else yield `${takes}, but the answer is ${quote(showValue(value))}`;
    }
  }
}

function readsClock(stated: InstanceNode | undefined): boolean {
  const expression = stated && computation(stated);
  return expression !== undefined && /\b(today|now|timeOfDay)\(/.test(expressionText(expression) ?? '');
}

function* decimalPlaces(value: InstanceNode, { item, valueOf }: Limits): Iterable<string> {
  const most = numberIn(valueOf(extensionValues(item, 'maxDecimalPlaces')[0]));
  const number = value.type.name === 'Quantity' ? value.child('value') : value;
  if (most === undefined || typeof number?.value !== 'number') return;
  const written = textOfValue(number);
  const [, fraction = '', exponent = 0] = /(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(written) ?? [];
  if (fraction.length - Number(exponent) > most)
    yield `takes at most ${plural(most, 'decimal place')}, but the answer is ${quote(written)}`;
}

function* length({ value }: InstanceNode, { item, valueOf }: Limits): Iterable<string> {
  const [least, most] = [extensionValues(item, 'minLength')[0], item.child('maxLength')].map(valueOf).map(numberIn);
  if (typeof value !== 'string' || (least ?? most) === undefined) return;
  const count = [...value].length;
  if (least !== undefined && count < least)
    yield `takes at least ${plural(least, 'character')}, but the answer has ${count}`;
  if (most !== undefined && count > most)
    yield `takes at most ${plural(most, 'character')}, but the answer has ${count}`;
}

function* format(answer: InstanceNode, { item, valueOf, reportUnchecked }: Limits): Iterable<string> {
  const regex = valueOf(extensionValues(item, 'regex')[0])?.value;
  if (typeof regex !== 'string' || typeof answer.value !== 'string') return;
  const pattern = wholeMatch(regex);
  const isMatch = pattern?.test(answer.value);
  if (isMatch === undefined) {
    reportUnchecked('format', pattern ? overBudgetReason(regex) : `the pattern ${quote(regex)} cannot be read`);
  } else if (!isMatch) {
    const hint = extensionValues(item, 'entryFormat')[0]?.value;
    yield `takes answers ${hint ? `like ${quote(hint)} ` : ''}that match ${quote(regex)}, which ${quote(answer.value)} does not`;
  }
}

function* unitOptions(value: InstanceNode, { item }: Limits): Iterable<string> {
  const units = extensionValues(item, 'questionnaire-unitOption');
  const isUsed = (unit: InstanceNode): boolean =>
    unit.child('code')
      ? unit.text('code') === value.text('code') &&
        (unit.text('system') ?? value.text('system')) === value.text('system')
      : unit.text('display') === value.text('unit');
  if (units.length === 0 || units.some(isUsed)) return;
  yield `takes the unit ${quoteList(units.map(showValue))}, with its \`system\` and \`code\`, but the answer is ${quote(showValue(value))}`;
}

function* mimeType(value: InstanceNode, { item }: Limits): Iterable<string> {
  const allowed = extensionValues(item, 'mimeType').map(showValue);
  const stated = value.text('contentType');
  const essence = (type: string): string => type.replace(/\s*;.*/, '').toLowerCase();
  const accepts = (type: string): boolean =>
    stated !== undefined &&
    (type.endsWith('/*') ? essence(stated).startsWith(type.slice(0, -1)) : essence(stated) === essence(type));
  if (allowed.length === 0 || allowed.some(accepts)) return;
  yield `takes ${quoteList(allowed)}, but the attachment ${stated ? `is ${quote(stated)}` : 'has no `contentType`'}`;
}

function* size(value: InstanceNode, { item, valueOf, reportUnchecked }: Limits): Iterable<string> {
  const most = numberIn(valueOf(extensionValues(item, 'maxSize')[0]));
  if (most === undefined) return;
  const bytes = attachmentSize(value);
  if (bytes === undefined) reportUnchecked('size', 'the attachment has neither `data` nor a `size`');
  else if (bytes > most) yield `takes at most ${plural(most, 'byte')}, but the attachment has ${grouped(bytes)}`;
}

function* target(value: InstanceNode, { item, context, reportUnchecked }: Limits): Iterable<string> {
  const types = ['questionnaire-referenceResource', 'questionnaire-allowedResource'].flatMap((name) =>
    extensionValues(item, name).map(showValue),
  );
  const resource = context.resolve(value);
  const text = value.text('reference');
  const type = resource?.type.name ?? (text && TYPE_IN_URL.exec(text)?.[1]) ?? statedTargetType(value);
  // "References SHALL be a reference to an actual FHIR resource" (Reference), and a relative one names its type.
  const isRelative = text !== undefined && !isAbsoluteUri(text) && !/^#|\?|\s/.test(text);
  if (isRelative && !resource && !parseRestfulUrl(text.split('#')[0] ?? '', context.definitions)) {
    yield `takes a reference to a resource, but ${quote(text)} is not a resource type and an id`;
    return;
  }
  if (types.length > 0 && type === undefined) reportUnchecked('target', 'nothing says what type of resource it is');
  if (types.length > 0 && type !== undefined && !types.includes(type)) {
    yield `takes a reference to ${quoteList(types)}, but the answer refers to ${quote(type)}`;
    return;
  }
  const profiles = extensionValues(item, 'questionnaire-referenceProfile').map(showValue);
  if (!resource || profiles.length === 0) return;
  const results = profiles.map((profile) => context.conformsTo(resource, profile));
  if (results.includes(true)) return;
  const missing = profiles[results.indexOf(undefined)];
  if (missing) reportUnchecked('target', `the profile ${quote(missing)} is not available`);
  else yield `takes a resource that conforms to ${quoteList(profiles)}, which the one referred to does not`;
}
