// https://hl7.org/fhir/json.html#primitive
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { TypeInfo } from '../../../fhir/type-model.js';
import { isJsonObject, type JsonValue } from '../../../fhir/types.js';
import { textOfValue } from '../../../formats/exact-number.js';
import { PRIMITIVE } from '../../../issues/rules/datatypes.js';
import { SHAPE } from '../../../issues/rules/structure.js';
import { changeToAny, removal } from '../../fixes.js';
import type { Run } from '../../run.js';
import { jsonKind, quote } from '../../../issues/wording.js';
import { formatOf, type Format, type FormatFault } from './primitive-formats.js';

/** False if the value is not of its type, which has then been reported. */
export type PrimitiveCheck = (node: InstanceNode, run: Run) => boolean;

export function primitiveCheck(type: TypeInfo, release: FhirRelease): PrimitiveCheck {
  const format = formatOf(type, release);
  const jsonType = type.isA('boolean') ? 'boolean' : type.isA('integer') || type.isA('decimal') ? 'number' : 'string';
  return (node, run) => {
    const { value } = node;
    if (typeof value !== jsonType || value === '') return checkUnexpected(node, jsonType, format, run);
    if (jsonType === 'boolean') return true;
    const fault = format(typeof value === 'string' ? value : textOfValue(node));
    return fault === undefined || reportFormat(node, fault, run);
  };
}

function checkUnexpected(node: InstanceNode, jsonType: string, format: Format, run: Run): boolean {
  const { value, type } = node;
  const subject = quote(node.property?.key ?? node.name);
  if (value === '') {
    const fixes = [removal(node.property?.key ?? node.name)];
    run.report(
      SHAPE.empty,
      node,
      `${subject} is an empty string, which FHIR does not allow. Give it a value or leave it out.`,
      { fixes },
    );
    return false;
  }
  const text = typeof value === 'object' ? undefined : textOfValue(node);
  const fault = text === undefined ? undefined : format(text);
  // XML has only text, which is left as a string where it is not a JSON number or boolean.
  if (typeof value === 'string' && (fault || run.format === 'xml')) return !fault || reportFormat(node, fault, run);
  const mended = text === undefined || fault ? undefined : asJsonType(text, jsonType);
  const advice =
    mended === undefined
      ? adviceOnObject(node)
      : ` Write ${quote(jsonType === 'string' ? JSON.stringify(text) : text)}.`;
  const message = `${subject} is ${jsonKind(value)}, but type ${quote(type.name)} is written as a JSON ${jsonType}.${advice}`;
  // The title has the digits as written, which a number may not keep.
  const fixes = changeToAny(mended).map((fix) => ({
    ...fix,
    title: `Change to ${jsonType === 'string' ? `"${text}"` : text}`,
  }));
  run.report(SHAPE.jsonType, node, message, { fixes });
  return false;
}

function adviceOnObject({ value, property }: InstanceNode): string {
  if (!isJsonObject(value)) return '';
  if (value.extension !== undefined) return ` Its extensions go beside it, in ${quote(property?.companionKey)}.`;
  return value.coding !== undefined || value.code !== undefined ? ' Write the code alone, without its system.' : '';
}

function reportFormat(node: InstanceNode, { reason, mended, isAllowed }: FormatFault, run: Run): boolean {
  const { type } = node;
  const text = textOfValue(node);
  const advice = mended === undefined ? '' : ` Did you mean ${quote(mended)}?`;
  const found = isAllowed ? quote(text) : `${quote(text)} is not a valid ${quote(type.name)}:`;
  const isText = !type.isA('boolean') && !type.isA('integer') && !type.isA('decimal');
  const fixes = changeToAny(
    mended === undefined || isText ? mended : asJsonType(mended, type.isA('boolean') ? 'boolean' : 'number'),
  );
  // STU3 gives prose as the example of `Identifier.system`, and snapshots copy it.
  const isProse =
    run.definitions.release === 'STU3' && type.name === 'uri' && node.parent?.type.path === 'ElementDefinition.example';
  run.report(isAllowed || isProse ? PRIMITIVE.style : PRIMITIVE.format, node, `${found} ${reason}.${advice}`, {
    fixes,
  });
  return isAllowed === true;
}

function asJsonType(text: string, jsonType: string): JsonValue {
  return jsonType === 'string' ? text : jsonType === 'boolean' ? text === 'true' : Number(text);
}
