// Finds a profile's traits: the fixed values, patterns and bindings of its top-level elements, which show what
// resources it is meant for.
import { withoutVersion } from '../../fhir/canonical.js';
import type { Definitions } from '../../fhir/definitions.js';
import type { ElementTree } from '../../fhir/element-tree.js';
import { choiceValue } from '../../fhir/element.js';
import { objectOf, objectsOf, textOf } from '../../fhir/loose-json.js';
import { isJsonObject, type JsonValue } from '../../fhir/types.js';

/**
 * A `defining` element says what a resource is (`code`), and a `grouping` one classifies it (`category`). An `other`
 * element only breaks ties.
 */
export type Role = 'defining' | 'grouping' | 'other';

/** One thing that a profile says of one element. It has either a `value` or a `valueSet`. */
export interface Trait {
  element: string;
  role: Role;
  /** A code, a primitive's value, or an identifier's system. */
  value?: string;
  valueSet?: string;
  /** The value set lists its codes one by one, so it identifies a profile almost as well as a fixed code does. */
  isEnumerated?: boolean;
  /** False in an optional slice or an extensible binding: having the trait is evidence, but lacking it is not. */
  isDemanded: boolean;
}

const DEFINING = new Set(['code', 'type', 'event', 'vaccineCode', 'questionnaire', 'measure']);
const GROUPING = new Set(['category', 'class', 'scope']);
/**
 * Elements that never identify a profile. Matching by status would send a wrong status to a looser profile, unreported.
 */
const NEVER_IDENTITY = /status$|^(id|meta|language|text|extension|modifierExtension|value|active)$/i;

export function traitsOf(root: ElementTree, definitions: Definitions): Trait[] {
  const base = definitions.model.type(root.element.path);
  return root.children.flatMap((tree) => {
    const element = tree.name.replace('[x]', '');
    if (NEVER_IDENTITY.test(element)) return [];
    const role = DEFINING.has(element) ? 'defining' : GROUPING.has(element) ? 'grouping' : 'other';
    const inherited = textOf(base?.elements.get(element)?.definition.binding?.valueSet);
    return statedIn(tree, true, role === 'defining')
      .filter(({ valueSet }) => !valueSet || withoutVersion(valueSet) !== withoutVersion(inherited ?? ''))
      .map((stated): Trait => {
        const isEnumerated = role === 'defining' && stated.valueSet ? enumerates(stated.valueSet, definitions) : false;
        return { element, role, ...stated, ...(isEnumerated && { isEnumerated }) };
      });
  });
}

type Stated = Pick<Trait, 'value' | 'valueSet' | 'isDemanded'>;

/** A code may be fixed on the element, on a slice of it, on its `coding` or a slice of that, or on `coding.code`. */
function statedIn(tree: ElementTree, isDemanded: boolean, takesExtensible: boolean): Stated[] {
  const { element, children, slices } = tree;
  if (element.max === '0') return [];
  const fixed = (choiceValue(element, 'fixed') ?? choiceValue(element, 'pattern'))?.value;
  const own: Stated[] = valuesIn(fixed, tree.name).map((value) => ({ value, isDemanded }));
  const partNames = tree.name === 'identifier' ? ['system'] : ['coding', 'code'];
  const parts = children.filter(({ name }) => partNames.includes(name));
  const below = [
    ...parts.flatMap((part) => statedIn(part, isDemanded, takesExtensible)),
    ...slices.flatMap((slice) => statedIn(slice, isDemanded && (slice.element.min ?? 0) > 0, takesExtensible)),
  ];
  const stated = [...own, ...below];
  const [valueSet, strength] = [textOf(element.binding?.valueSet), element.binding?.strength];
  // A fixed value is better evidence than a binding on the same element, which is often inherited.
  if (!valueSet || stated.some((each) => each.value !== undefined && each.isDemanded === isDemanded)) return stated;
  if (strength === 'required') return [...stated, { valueSet, isDemanded }];
  return strength === 'extensible' && takesExtensible ? [...stated, { valueSet, isDemanded: false }] : stated;
}

/**
 * The codes in a value of a profile or an instance. A coding's system and display are ignored, so that a resource that
 * gets them wrong is still matched to the profile, which then reports the error.
 */
export function valuesIn(value: JsonValue | undefined, element: string): string[] {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item) => valuesIn(item, element));
  if (!isJsonObject(value)) return [withoutVersion(String(value))];
  return valuesIn(element === 'identifier' ? value.system : (value.coding ?? value.code), element);
}

function enumerates(valueSet: string, definitions: Definitions): boolean {
  const includes = objectsOf(objectOf(definitions.valueSet(valueSet)?.compose).include);
  return includes.length > 0 && includes.every(({ concept }) => concept !== undefined);
}
