// https://hl7.org/fhir/json.html
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { Property } from '../../../fhir/type-model.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../../../fhir/types.js';
import type { Rule } from '../../../issues/rule.js';
import { SHAPE, CARDINALITY } from '../../../issues/rules/structure.js';
import { changeToAny, removal } from '../../fixes.js';
import type { Fix } from '../../../issues/issue.js';
import type { Run } from '../../run.js';
import { aType, jsonKind, plural, quote, quoteList } from '../../../issues/wording.js';
import { reportStrayResource, reportUnknownElements } from './unknown-elements.js';

/** One property of an object, as written. */
interface Written {
  parent: InstanceNode;
  json: JsonObject;
  key: string;
  /** Where one item of its array is meant. */
  index?: number;
  property: Property;
  run: Run;
}

/** Reports the JSON for which no InstanceNode was made: unknown names, nulls, empty arrays; and arrays and companions of the wrong shape. */
export function checkShape(parent: InstanceNode, json: JsonObject, run: Run): void {
  if (reportStrayResource(parent, run)) return;
  const { properties, kind } = parent.type;
  const unknown: string[] = [];
  for (const key in json) {
    if (json[key] === undefined || (key === 'resourceType' && (kind === 'resource' || !parent.parent))) continue;
    const own = properties.get(key);
    const property = own ?? (key.startsWith('_') ? properties.get(key.slice(1)) : undefined);
    if (!property) {
      // A misspelt primitive and its companion are one mistake.
      if (!key.startsWith('_') || json[key.slice(1)] === undefined) unknown.push(key);
    } else if (own) checkValue({ parent, json, key, property, run });
    else checkCompanion({ parent, json, key, property, run });
  }
  if (unknown.length > 0) reportUnknownElements(parent, unknown, run);
}

function checkValue(written: Written): void {
  const { json, key, property, run } = written;
  const value = json[key];
  if (value === null) return reportNull(written);
  if (!Array.isArray(value)) {
    const item = written.parent.child(property.element.name);
    // A value of the wrong type has its own error, and the missing array is not reported as well.
    if (!property.element.isArray || (item && item.type.kind !== 'primitive' && run.faults.isUnreadable(item))) return;
    const message = `${quote(key)} can repeat, so it must be an array even with one item. Put it in \`[ ]\`.`;
    return report(SHAPE.array, written, message, { kind: 'wrap', title: 'Wrap in an array' });
  }
  if (value.length === 0) return reportEmptyArray(written);
  if (!property.element.isArray && value.length > 1) {
    const message = `${quote(key)} is given ${plural(value.length, 'time')}; FHIR ${run.definitions.release} allows it once. Keep one.`;
    return report(CARDINALITY.max, written, message);
  }
  if (!property.element.isArray) {
    const message = `${quote(key)} cannot repeat, so it must not be an array. Remove the \`[ ]\`.`;
    return report(SHAPE.array, written, message, { kind: 'unwrap', title: 'Take out of the array' });
  }
  const companions = json[property.companionKey];
  value.forEach((item, index) => {
    const hasCompanion =
      property.type.kind === 'primitive' && Array.isArray(companions) && isJsonObject(companions[index]);
    if ((item === null || item === undefined) && !hasCompanion) reportNull(written, index);
  });
}

/** The `_name` property that holds a primitive's id and extensions: https://hl7.org/fhir/json.html#primitive */
function checkCompanion(written: Written): void {
  const { json, key, property } = written;
  const [companion, values] = [json[key], json[property.key]];
  const fault = (reason: string, fix?: Fix): void => report(SHAPE.companion, written, `${quote(key)} ${reason}`, fix);
  if (property.type.kind !== 'primitive' || property.element.isXmlAttribute) {
    const reason = property.element.isXmlAttribute
      ? 'can have no id or extensions'
      : 'is not a primitive: its extensions go inside it';
    return fault(`is not allowed, because ${quote(property.key)} ${reason}.`, removal(key));
  }
  if (companion === null) return reportNull(written);
  if (!property.element.isArray) {
    if (isJsonObject(companion) || (Array.isArray(companion) && Array.isArray(values))) return;
    return fault(`must be an object with \`id\` or \`extension\`, but is ${jsonKind(companion)}.`);
  }
  if (!Array.isArray(companion)) {
    if (values !== undefined && !Array.isArray(values)) return;
    return fault(`must be an array, in step with ${quote(property.key)}.`, { kind: 'wrap', title: 'Wrap in an array' });
  }
  if (companion.length === 0) return reportEmptyArray(written);
  const stray = companion.find((item) => item !== null && !isJsonObject(item));
  if (stray !== undefined) return fault(`may hold only objects and \`null\`, but holds ${jsonKind(stray)}.`);
  const count = Array.isArray(values) ? values.length : values === undefined ? 0 : 1;
  const unpaired = companion.indexOf(null, count);
  if (unpaired >= 0) reportNull(written, unpaired);
}

function reportNull(written: Written, index?: number): void {
  const subject = quote(index === undefined ? written.key : `${written.key}[${index}]`);
  const message = `${subject} is \`null\`, which FHIR does not allow. Give it a value or leave it out.`;
  report(SHAPE.null, { ...written, index }, message, removal('the null'));
}

function reportEmptyArray(written: Written): void {
  const message = `${quote(written.key)} is an empty array, which FHIR does not allow. Add an item or leave it out.`;
  report(SHAPE.empty, written, message, removal(written.key));
}

function report(broken: Rule, { parent, key, index, property, run }: Written, message: string, fix?: Fix): void {
  const { name } = property.element;
  run.faults.markAttempted(parent, name);
  const pointer = [...parent.jsonPointer, key, ...(index === undefined ? [] : [index])];
  const part = index === undefined && broken !== SHAPE.null ? 'name' : 'value';
  run.report(broken, parent, message, { about: name, isAboutChild: true, pointer, part, fixes: fix && [fix] });
}

/** https://hl7.org/fhir/formats.html#choice */
export function checkSingleChoice(parent: InstanceNode, run: Run): void {
  const { children } = parent;
  children.forEach((child, at) => {
    const { property } = child;
    if (!property?.element.isChoice || children[at - 1]?.property === property) return;
    const first = parent.child(child.name)?.property;
    if (!first || first === property) return;
    const message = `${quoteList([first.key, property.key], 'and')} are two spellings of ${quote(`${child.name}[x]`)}, which can have only one type. Keep one.`;
    const fixes = [removal(property.key)];
    run.report(SHAPE.choice, child, message, { part: 'name', fixes });
    run.faults.markUnreadable(child);
  });
}

export function reportContentless(node: InstanceNode, run: Run): void {
  const hasValue = node.type.kind === 'primitive' && node.value !== undefined;
  const key = (hasValue ? node.property?.companionKey : node.property?.key) ?? node.name;
  const found = node.json?.id === undefined ? 'is empty' : 'has nothing but an `id`';
  const isMeantAsLink = node.type.name === 'Reference' && node.json?.id !== undefined;
  const advice = isMeantAsLink ? 'Name the target in `reference`, as `Type/id`.' : 'Fill it in or leave it out.';
  const message = `${quote(key)} ${found}, but every element needs a value or children (\`ele-1\`). ${advice}`;
  const fixes = [removal(key)];
  run.report(SHAPE.empty, node, message, { pointer: node.jsonPointer, part: 'name', fixes });
}

export function reportNotAnObject(node: InstanceNode, run: Run): void {
  const { type, value, property } = node;
  const subject = quote(property?.key ?? node.name);
  const names = [...type.elements.keys()].filter((name) => !/^(id|extension|modifierExtension)$/.test(name));
  const isList = property?.element.isArray && node.index < 0;
  const shape =
    type.kind === 'resource'
      ? 'a resource'
      : `${isList ? `an array of ${quote(type.path)}` : aType(type.path)}, with elements such as ${quoteList(names.slice(0, 4))}`;
  const found = run.format === 'xml' ? 'has a `value` attribute' : `is ${jsonKind(value)}`;
  const replacement = typeof value === 'string' ? asObject(type.name, value) : undefined;
  const fixes = changeToAny(replacement && isList ? [replacement] : replacement);
  run.report(SHAPE.jsonType, node, `${subject} ${found}, but must be ${shape}.`, { part: 'value', fixes });
}

/** Where a bare string plainly stands for one element of the type. */
function asObject(typeName: string, text: string): JsonValue | undefined {
  if (typeName === 'Reference') return { reference: text };
  if (typeName === 'Identifier') return { value: text };
  return ['CodeableConcept', 'HumanName', 'Address', 'Annotation'].includes(typeName) ? { text } : undefined;
}
