import { choiceValue, findExtension, maxOf } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { TypeInfo } from '../../../fhir/type-model.js';
import type { ElementDefinition } from '../../../fhir/types.js';
import { overBudgetReason, wholeMatch } from '../../../fhir/regex.js';
import { textOfValue } from '../../../formats/exact-number.js';
import { VALUE_LIMIT } from '../../../issues/rules/profiles.js';
import type { StatedRule } from '../../element-steps.js';
import type { Step } from '../../run.js';
import { plural, quote, quoteList } from '../../../issues/wording.js';
import { attachmentSize, base64Size } from '../datatypes/attachment.js';
import { fixedValueStep } from './fixed-values.js';
import { valueRangeSteps } from './value-ranges.js';

const R5_ELEMENT = 'http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.';

/** What an element says of the size and form of a value, partly through HL7's extensions. */
export function valueLimitSteps(stated: StatedRule, type: TypeInfo): (Step | undefined)[] {
  if (type.isA('Quantity')) return [decimalPlacesStep(stated)];
  if (type.isA('Attachment')) return [sizeStep(stated), mimeTypeStep(stated)];
  if (type.kind !== 'primitive') return [];
  const specific = type.isA('decimal')
    ? decimalPlacesStep(stated)
    : type.isA('base64Binary')
      ? sizeStep(stated)
      : undefined;
  return [lengthStep(stated), regexStep(stated, type), presenceStep(stated), specific];
}

/** A profile may also constrain a primitive's own `value` element. */
export function primitiveValueSteps(stated: StatedRule, type: TypeInfo): Step[] {
  const { element, source, owner } = stated;
  const own = type.tree.children.find(({ name }) => name === 'value')?.element;
  const isRuledOut = maxOf(element.max) === 0;
  const presence: Step = (node, run) => {
    if ((node.value === undefined) === isRuledOut) return;
    const wanted = isRuledOut
      ? `has a value, but ${owner} allows only extensions`
      : `has no value, but ${owner} requires one`;
    run.report(VALUE_LIMIT.required, node, `${quote(node.name)} ${wanted}.`, { source, key: '' });
  };
  return [
    isRuledOut || element.min ? presence : undefined,
    element.maxLength === own?.maxLength ? undefined : lengthStep(stated),
    regexStep(stated, type),
    fixedValueStep(stated),
    ...valueRangeSteps(stated, type),
  ].filter((step) => step !== undefined);
}

function numberIn(element: ElementDefinition, extension: string): number | undefined {
  const value = choiceValue(findExtension(element, extension) ?? {}, 'value')?.value;
  return value === undefined ? undefined : Number(value);
}

/** ElementDefinition.maxLength, and the extension `minLength`. */
function lengthStep({ element, source, owner }: StatedRule): Step | undefined {
  const [least = 0, most] = [numberIn(element, 'minLength'), element.maxLength || Infinity];
  if (least === 0 && most === Infinity) return undefined;
  return (node, run) => {
    if (node.value === undefined) return;
    const text = textOfValue(node);
    // Lengths are in Unicode characters, of which JavaScript counts some twice.
    const length = text.length - (text.match(/[\uDC00-\uDFFF]/g)?.length ?? 0);
    if (length >= least && length <= most) return;
    const wanted = length < least ? `requires at least ${least}` : `allows at most ${most}`;
    run.report(VALUE_LIMIT.length, node, `${quote(text)} has ${plural(length, 'character')}; ${owner} ${wanted}.`, {
      source,
      key: '',
    });
  };
}

function regexOf(element: ElementDefinition | undefined): string | undefined {
  const holders = [element, ...(element?.type ?? [])];
  const extensions = holders.map(
    (holder) => findExtension(holder, 'regex') ?? findExtension(holder, 'structuredefinition-regex'),
  );
  return extensions.find(Boolean)?.valueString;
}

/** The extension `regex`, which the whole value must match. */
function regexStep({ element, source, owner }: StatedRule, type: TypeInfo): Step | undefined {
  const pattern = regexOf(element);
  const own = [type.tree, ...type.tree.children].map((tree) => regexOf(tree.element));
  if (pattern === undefined || own.includes(pattern)) return undefined;
  const regex = wholeMatch(pattern);
  return (node, run) => {
    if (node.value === undefined) return;
    const text = textOfValue(node);
    const isMatch = regex?.test(text);
    if (isMatch === undefined) {
      const reason = regex ? overBudgetReason(pattern) : `the regular expression ${quote(pattern)} is not valid`;
      const message = `The format that ${owner} requires was not checked, because ${reason}.`;
      run.report(VALUE_LIMIT.regexUnusable, node, message, { source });
    } else if (!isMatch) {
      run.report(VALUE_LIMIT.regex, node, `${quote(text)} does not match ${quote(pattern)}, as ${owner} requires.`, {
        source,
        key: pattern,
      });
    }
  };
}

/** R5's ElementDefinition.mustHaveValue and valueAlternatives, which earlier releases write as extensions. */
function presenceStep({ element, source, owner }: StatedRule): Step | undefined {
  const mustHaveValue = element.mustHaveValue ?? findExtension(element, `${R5_ELEMENT}mustHaveValue`)?.valueBoolean;
  const stated = element.extension?.filter(({ url }) => url === `${R5_ELEMENT}valueAlternatives`) ?? [];
  const alternatives =
    element.valueAlternatives ?? stated.flatMap(({ valueCanonical, valueUri }) => valueCanonical ?? valueUri ?? []);
  if (!mustHaveValue && alternatives.length === 0) return undefined;
  return (node, run) => {
    if (node.value !== undefined || (!mustHaveValue && alternatives.some((url) => node.extensions(url).length > 0)))
      return;
    const wanted = mustHaveValue ? 'one' : `one, or else the extension ${quoteList(alternatives)}`;
    run.report(VALUE_LIMIT.required, node, `${quote(node.name)} has no value, but ${owner} requires ${wanted}.`, {
      source,
      key: '',
    });
  };
}

/** The extension `maxDecimalPlaces`. */
function decimalPlacesStep({ element, source, owner }: StatedRule): Step | undefined {
  const most = numberIn(element, 'maxDecimalPlaces');
  if (most === undefined) return undefined;
  return (holder, run) => {
    const node = holder.type.kind === 'primitive' ? holder : holder.child('value');
    if (typeof node?.value !== 'number') return;
    const text = textOfValue(node);
    const [, fraction = '', exponent = '0'] = /^-?\d+(?:\.(\d+))?(?:e(.+))?$/i.exec(text) ?? [];
    const places = fraction.length - Number(exponent);
    if (places <= most) return;
    const message = `${quote(text)} has ${plural(places, 'decimal place')}; ${owner} allows at most ${most}. Round it.`;
    run.report(VALUE_LIMIT.decimalPlaces, node, message, { source, key: '' });
  };
}

/** The extension `maxSize`, in bytes. */
function sizeStep({ element, source, owner }: StatedRule): Step | undefined {
  const most = numberIn(element, 'maxSize');
  if (most === undefined) return undefined;
  return (node: InstanceNode, run) => {
    const size = typeof node.value === 'string' ? base64Size(node.value) : attachmentSize(node);
    if (size === undefined || size <= most) return;
    const message = `${quote(node.name)} holds ${plural(size, 'byte')}; ${owner} allows at most ${most}.`;
    run.report(VALUE_LIMIT.size, node, message, { source, key: '' });
  };
}

/** The extension `mimeType`. Parameters such as `charset` are ignored. */
function mimeTypeStep({ element, source, owner }: StatedRule): Step | undefined {
  const stated =
    element.extension?.filter(({ url }) => url === 'http://hl7.org/fhir/StructureDefinition/mimeType') ?? [];
  const allowed = stated.flatMap(({ valueCode }) => valueCode ?? []);
  if (allowed.length === 0) return undefined;
  const essence = (mimeType: string): string | undefined => mimeType.split(';')[0]?.trim().toLowerCase();
  return (attachment, run) => {
    const node = attachment.child('contentType');
    if (typeof node?.value !== 'string' || allowed.map(essence).includes(essence(node.value))) return;
    run.report(
      VALUE_LIMIT.mimeType,
      node,
      `The content type is ${quote(node.value)}, but ${owner} allows only ${quoteList(allowed)}.`,
      { source, key: '' },
    );
  };
}
