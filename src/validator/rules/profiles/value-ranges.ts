import { choiceValue } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { TypeInfo } from '../../../fhir/type-model.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../../../fhir/types.js';
import { Temporal } from '../../../fhirpath/temporal.js';
import { VALUE_RANGE } from '../../../issues/rules/profiles.js';
import { compareQuantities, convertUnit, UCUM, type Measure } from '../../../terminology/ucum.js';
import type { StatedRule } from '../../element-steps.js';
import type { Step } from '../../run.js';
import { quote } from '../../../issues/wording.js';

/** Negative if the node is less than the limit; undefined if they cannot be compared. */
type Comparison = (node: InstanceNode) => number | undefined;

/** ElementDefinition.minValue[x] and maxValue[x]; both are inclusive. */
export function valueRangeSteps(stated: StatedRule, type: TypeInfo): (Step | undefined)[] {
  return [limitStep(stated, type, -1), limitStep(stated, type, 1)];
}

function limitStep({ element, source, owner }: StatedRule, type: TypeInfo, side: -1 | 1): Step | undefined {
  const limit = choiceValue(element, side < 0 ? 'minValue' : 'maxValue')?.value;
  if (limit === undefined) return undefined;
  // On a choice, a limit is meant for only some of the types. On a single type, one that does not fit is the author's slip.
  const compare = comparisonFor(type, limit, side) ?? (element.type?.length === 1 ? () => undefined : undefined);
  if (!compare) return undefined;
  const isRelative = type.kind === 'primitive' && isJsonObject(limit);
  const bound = `the ${side < 0 ? 'minimum' : 'maximum'} of ${show(limit)}${isRelative ? (side < 0 ? ' ago' : ' from now') : ''} that ${owner} sets`;
  const details = { source, key: String(side) };
  return (node, run) => {
    if (node.value === undefined || (node.type.kind !== 'primitive' && typeof node.json?.value !== 'number')) return;
    const order = compare(node);
    if (order !== undefined && order * side <= 0) return;
    const found = show(node.value);
    if (order !== undefined)
      return run.report(VALUE_RANGE.range, node, `${found} is ${side < 0 ? 'below' : 'above'} ${bound}.`, details);
    if ([node.value, limit].every((value) => isJsonObject(value) && value.system === UCUM && value.code)) {
      return run.report(
        VALUE_RANGE.unit,
        node,
        `${found} cannot be converted to the unit of ${bound}. Use a unit of that kind.`,
        { source, key: '' },
      );
    }
    run.report(
      VALUE_RANGE.unchecked,
      node,
      `${found} was not checked, because it cannot be compared with ${bound}.`,
      details,
    );
  };
}

function comparisonFor(type: TypeInfo, limit: JsonValue, side: number): Comparison | undefined {
  const number = isJsonObject(limit) ? limit.value : limit;
  if (type.isA('Quantity')) {
    if (isJsonObject(limit)) return ({ json = {} }) => compareQuantities(measure(json), measure(limit));
    return typeof limit === 'number' ? ({ json }) => Number(json?.value) - limit : undefined;
  }
  if (type.isA('integer64') && /^[-+]?\d+$/.test(String(limit)))
    return ({ value }) => Number(BigInt(String(value)) - BigInt(String(limit)));
  if (type.isA('integer') || type.isA('decimal'))
    return typeof number === 'number' ? ({ value }) => Number(value) - number : undefined;
  if (!['date', 'dateTime', 'instant', 'time'].some((name) => type.isA(name))) return undefined;
  const kind = type.isA('time') ? 'Time' : 'DateTime';
  return ({ value }) => {
    const text = isJsonObject(limit) ? fromNow(measure(limit), side) : String(limit);
    const [moment, edge] = [Temporal.parse(kind, String(value)), Temporal.parse(kind, text ?? '')];
    // Where one is less precise and spans the other, the value may well be within the limit.
    return moment && edge ? (moment.compare(edge) ?? 0) : undefined;
  };
}

/** A duration as a limit on a date counts from the present: back for a minimum, ahead for a maximum. */
function fromNow({ value, code }: Measure, side: number): string | undefined {
  const milliseconds = code === undefined ? undefined : convertUnit(value, code, 'ms');
  const moment = new Date(Date.now() + side * (milliseconds ?? NaN));
  return Number.isNaN(moment.getTime()) ? undefined : moment.toISOString();
}

function measure({ value, system, code, unit }: JsonObject): Measure {
  const text = (field: JsonValue | undefined): string | undefined => (typeof field === 'string' ? field : undefined);
  return { value: Number(value), system: text(system), code: text(code), unit: text(unit) };
}

function show(value: JsonValue): string {
  return quote(isJsonObject(value) ? `${value.value} ${value.code ?? value.unit ?? ''}`.trim() : value);
}
