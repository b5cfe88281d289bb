import { choiceValue } from '../../../fhir/element.js';
import { asJson, isJsonObject, type ElementDefinition, type JsonObject, type JsonValue } from '../../../fhir/types.js';
import { writtenNumber } from '../../../formats/exact-number.js';

const CHOICES = ['fixed', 'pattern', 'defaultValue', 'minValue', 'maxValue'] as const;

/** One primitive within a value. The path of a value that is itself a primitive is empty. */
export interface ValuePart {
  path: string;
  text: string;
}

export interface ValueRule {
  kind: (typeof CHOICES)[number] | 'maxLength';
  parts: ValuePart[];
  stated: boolean;
}

export function valueRules(element: ElementDefinition, stated: ElementDefinition | undefined): ValueRule[] {
  const rules: ValueRule[] = [];
  for (const kind of CHOICES) {
    const parts = valueParts(element, kind);
    if (parts.length > 0)
      rules.push({ kind, parts, stated: stated !== undefined && choiceValue(stated, kind) !== undefined });
  }
  if (element.maxLength !== undefined) {
    rules.push({
      kind: 'maxLength',
      parts: [{ path: '', text: String(element.maxLength) }],
      stated: stated?.maxLength !== undefined,
    });
  }
  return rules;
}

/** The value of a choice such as `pattern[x]`, as a list that reads well in a table cell. */
export function valueParts(holder: object, prefix: string): ValuePart[] {
  const key = choiceValue(holder, prefix)?.key;
  return key === undefined ? [] : partsAt(asJson(holder), key, '');
}

function partsAt(holder: JsonObject | JsonValue[], key: string | number, path: string): ValuePart[] {
  const value = (holder as JsonObject)[key];
  if (Array.isArray(value))
    return value.flatMap((_, index) => partsAt(value, index, value.length > 1 ? `${path}[${index}]` : path));
  if (isJsonObject(value))
    return Object.keys(value).flatMap((name) => partsAt(value, name, path ? `${path}.${name}` : name));
  return value === null || value === undefined ? [] : [{ path, text: writtenNumber(holder, key) ?? String(value) }];
}
