// Which fields an element may have: https://hl7.org/fhir/elementdefinition.html#interpretation
import { choiceValue, findExtension } from '../../../fhir/element.js';
import type { TypeInfo } from '../../../fhir/type-model.js';
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import { typeCodes } from '../../../snapshot/node.js';
import { valueTypeFaults } from '../../../snapshot/type-rules.js';
import type { RuleContext } from '../../context.js';
import { quote, quoteList } from '../../../issues/wording.js';
import { describeMismatch, mismatches } from '../profiles/fixed-values.js';
import { typesNamed } from './expressions.js';
import { nameOf, type ElementView, type StructureView } from './structure-view.js';

const ORDERED = 'integer integer64 decimal date dateTime instant time Quantity Money'.split(' ');
const WITHOUT_LENGTH = ['boolean', 'xhtml'];

const isOrdered = (type: TypeInfo): boolean => ORDERED.some((name) => type.isA(name));
const hasLength = (type: TypeInfo): boolean => type.kind === 'primitive' && !WITHOUT_LENGTH.includes(type.name);

/** The limits that make sense for some types only, by the name of their element or extension. */
const LIMITS: [name: string, suits: (type: TypeInfo) => boolean][] = [
  ['minValue', isOrdered],
  ['maxValue', isOrdered],
  ['maxLength', hasLength],
  ['minLength', hasLength],
  ['maxDecimalPlaces', (type) => isOrdered(type) && !type.isA('integer')],
  ['maxSize', (type) => type.isA('Attachment') || type.isA('base64Binary')],
];

export function checkFields(view: StructureView, context: RuleContext): void {
  for (const element of view.differential) {
    // The `value` of a primitive has no FHIR type to judge its limits by.
    if (view.structure.kind !== 'primitive-type') checkLimits(element, context);
    checkFixedValue(element, context);
    if (view.structure.derivation === 'constraint') checkMeaningWhenMissing(element, context);
  }
  // The types of the differential's values are checked when the snapshot is generated.
  for (const element of view.snapshot) {
    const codes = element.stated.path.includes('.') ? typeCodes(element.stated) : [];
    for (const fault of valueTypeFaults(element.stated, codes)) {
      context.report(STRUCTURE.value, element.node, `In ${quote(nameOf(element))}, ${fault}`);
    }
  }
}

function checkLimits(element: ElementView, context: RuleContext): void {
  const { node, stated, effective } = element;
  const codes = effective.path.includes('.') ? typeCodes(effective) : [effective.path];
  for (const [name, suits] of LIMITS) {
    if (!node.child(name) && !findExtension(stated, name)) continue;
    if (typesNamed(codes, context)?.some(suits) !== false) continue;
    const message = `\`${name}\` means nothing for ${quote(nameOf(element))}, whose type is ${quoteList(codes)}. Remove it, or move it to the element that holds the value.`;
    context.report(STRUCTURE.field, node.child(name) ?? node, message);
  }
  const [least, most] = [choiceValue(effective, 'minValue')?.value, choiceValue(effective, 'maxValue')?.value];
  const bound = node.child('minValue') ?? node.child('maxValue');
  if (bound && typeof least === 'number' && typeof most === 'number' && least > most) {
    context.report(
      STRUCTURE.field,
      bound,
      `The minimum value ${least} is above the maximum ${most}, so no value is valid.`,
    );
  }
}

/** A stated value replaces the inherited one, so it must say all that that does, and no more if that is fixed. */
function checkFixedValue({ node, inherited = { path: '' } }: ElementView, context: RuleContext): void {
  const own = node.child('fixed') ?? node.child('pattern');
  const [fixed, pattern] = [choiceValue(inherited, 'fixed'), choiceValue(inherited, 'pattern')];
  const base = fixed ?? pattern;
  if (!own || !base) return;
  // A pattern stands beside an inherited fixed value, and need only agree with it.
  const [mismatch] = mismatches(own, base.value, fixed !== undefined).filter(
    ({ missingKey }) => !(fixed && own.name === 'pattern' && missingKey),
  );
  if (!mismatch) return;
  const message = `The base has ${fixed ? 'a fixed value' : 'a pattern'} for this element, which a profile must keep, but ${describeMismatch(mismatch, own)}.`;
  context.report(STRUCTURE.value, own, message);
}

/** A profile cannot state `meaningWhenMissing`, which would change what an instance means. An extension's definition can. */
function checkMeaningWhenMissing({ node, stated, inherited }: ElementView, context: RuleContext): void {
  const meaning = node.child('meaningWhenMissing');
  if (!meaning || /^Extension($|\.)|\.extension$/.test(stated.path)) return;
  if (stated.meaningWhenMissing === inherited?.meaningWhenMissing) return;
  const message =
    'A profile cannot state `meaningWhenMissing`: only the definition of the element can. Say it in `comment`.';
  context.report(STRUCTURE.field, meaning, message);
}
