import type { Definitions } from '../fhir/definitions.js';
import { choiceValue, fhirTypeOf } from '../fhir/element.js';
import {
  isJsonObject,
  type ElementDefinition,
  type ElementDefinitionType,
  type StructureDefinition,
} from '../fhir/types.js';
import { writtenNumber } from '../formats/exact-number.js';
import { writeXmlChildren } from '../formats/write-xml.js';

/** A snapshot as text: a row for each element, a cell for each header. */
export interface ElementTable {
  headers: string[];
  rows: string[][];
}

type Cell = string | number | undefined;
type Column = [header: string, cell: (element: ElementDefinition, definitions: Definitions) => Cell];

const flag = (value: boolean | undefined): string => (value ? 'Y' : '');
const choice =
  (prefix: string): Column[1] =>
  (element, definitions) =>
    valueText(element, prefix, definitions);

export const MUST_SUPPORT_HEADER = 'Must Support?';

/** The IG Publisher's columns, in its order. */
const COLUMNS: Column[] = [
  ['Id', ({ id }) => id],
  ['Path', ({ path }) => path],
  ['Slice Name', ({ sliceName }) => sliceName],
  ['Alias(s)', ({ alias }) => alias?.join('\n')],
  ['Label', ({ label }) => label],
  ['Min', ({ min }) => min],
  ['Max', ({ max }) => max],
  [MUST_SUPPORT_HEADER, ({ mustSupport }) => flag(mustSupport)],
  ['Is Modifier?', ({ isModifier }) => flag(isModifier)],
  ['Is Summary?', ({ isSummary }) => flag(isSummary)],
  ['Type(s)', ({ type, contentReference }) => type?.map(typeText).join('\n') ?? contentReference],
  ['Short', ({ short }) => short],
  ['Definition', ({ definition }) => definition],
  ['Comments', ({ comment }) => comment],
  ['Requirements', ({ requirements }) => requirements],
  ['Default Value', choice('defaultValue')],
  ['Meaning When Missing', ({ meaningWhenMissing }) => meaningWhenMissing],
  ['Fixed Value', choice('fixed')],
  ['Pattern', choice('pattern')],
  ['Example', ({ example }, definitions) => example?.map((item) => valueText(item, 'value', definitions)).join('\n')],
  ['Minimum Value', choice('minValue')],
  ['Maximum Value', choice('maxValue')],
  ['Maximum Length', ({ maxLength }) => maxLength],
  ['Binding Strength', ({ binding }) => binding?.strength],
  ['Binding Description', ({ binding }) => binding?.description],
  ['Binding Value Set', ({ binding }) => binding?.valueSet],
  ['Code', ({ code }) => code?.map((coding) => `${coding.system ?? ''}#${coding.code ?? ''}`).join('\n')],
  [
    'Slicing Discriminator',
    ({ slicing }) => slicing?.discriminator?.map(({ type, path }) => `${type}:${path}`).join('\n'),
  ],
  ['Slicing Description', ({ slicing }) => slicing?.description],
  ['Slicing Ordered', ({ slicing }) => flag(slicing?.ordered)],
  ['Slicing Rules', ({ slicing }) => slicing?.rules],
  ['Base Path', ({ base }) => base?.path],
  ['Base Min', ({ base }) => base?.min],
  ['Base Max', ({ base }) => base?.max],
  ['Condition(s)', ({ condition }) => condition?.join('\n')],
  ['Constraint(s)', ({ constraint }) => constraint?.map(constraintText).join('\n')],
];

/** `structure` must have been through `Definitions.normalise`. */
export function elementTable(structure: StructureDefinition, definitions: Definitions): ElementTable {
  const mappings = (structure.mapping ?? []).map(({ identity, name }): Column => {
    const maps = ({ mapping }: ElementDefinition): Cell =>
      mapping?.flatMap((entry) => (entry.identity === identity ? entry.map : [])).join('\n');
    return [`Mapping: ${name ?? identity}`, maps];
  });
  const columns = [...COLUMNS, ...mappings];
  return {
    headers: columns.map(([header]) => header),
    rows: (structure.snapshot?.element ?? []).map((element) =>
      columns.map(([, cell]) => String(cell(element, definitions) ?? '')),
    ),
  };
}

/** Whether a spreadsheet program would treat this text as a formula. */
export function looksLikeFormula(text: string): boolean {
  return /^\s*[=+@-]|^[\t\r]/.test(text) && !/^-\d+(\.\d+)?$/.test(text);
}

function typeText(type: ElementDefinitionType): string {
  const targets = type.targetProfile?.length ? `(${type.targetProfile.join('|')})` : '';
  const profiles = type.profile?.length ? ` {${type.profile.join('|')}}` : '';
  return fhirTypeOf(type) + targets + profiles;
}

function constraintText({ key, human, expression }: NonNullable<ElementDefinition['constraint']>[number]): string {
  return `${key}:${human}${expression === undefined ? '' : ` {${expression}}`}`;
}

/** The value of a choice element such as `fixed[x]`: a primitive as it was written, anything else as XML. */
function valueText(holder: object, prefix: string, definitions: Definitions): Cell {
  const found = choiceValue(holder, prefix);
  if (!found) return undefined;
  const { key, suffix, value } = found;
  if (!isJsonObject(value)) return writtenNumber(holder, key) ?? String(value);
  return writeXmlChildren(value, definitions.model.type(suffix), definitions);
}
