import type { ExpandedCode } from '../../terminology/terminology.js';
import { filterLongList, type ValueSuggestion } from '../position/cursor.js';
import type { InstanceItem } from '../position/instance-item.js';
import { codedValue } from '../skeleton/stub.js';

/** Codes from the value set bound to a place, in the form that it takes: a code, a system, a display or a whole Coding. */
export function suggestCodes(item: InstanceItem, typed: string): ValueSuggestion[] {
  const coding = item.parent && isCoding(item.parent) ? item.parent.node : undefined;
  const part = item.parent && isCoding(item.parent) ? item.property?.key : undefined;
  const system = coding?.text('system');
  const bound = item.binding?.valueSet;
  const codes = bound ? item.workspace.codes(bound) : [];
  if (part === 'system') return systemsOf(item, codes).map((value) => ({ label: value, kind: 'value', value }));
  if (part === 'display') return suggestDisplay(item, codes, system, coding?.text('code'));
  const candidates = part === 'code' && system ? codesOfSystem(item, codes, system) : codes;
  return filterLongList(candidates, typed, ({ code, display }) => `${code} ${display}`).flatMap((concept) => {
    const value = codedValue(concept, item.type.name);
    const { code: label, display, definition: documentation } = concept;
    return value === undefined
      ? []
      : [{ label, kind: 'code', detail: display, keywords: display, documentation, value }];
  });
}

export function isCoding({ type }: InstanceItem): boolean {
  return type.name === 'Coding' || type.isA('Quantity');
}

/** A value set names its systems even where their codes are not at hand. */
function systemsOf({ binding, workspace }: InstanceItem, codes: ExpandedCode[]): string[] {
  const includes = binding?.valueSet ? workspace.definitions.valueSet(binding.valueSet)?.compose?.include : undefined;
  return [...new Set([...codes, ...(includes ?? [])].flatMap(({ system }) => system ?? []))];
}

/** Where the binding leaves the choice open and has nothing from the system given, all of that system's codes. */
function codesOfSystem({ binding, workspace }: InstanceItem, codes: ExpandedCode[], system: string): ExpandedCode[] {
  const bound = codes.filter((code) => code.system === system);
  if (bound.length > 0 || binding?.strength === 'required') return bound;
  return workspace.systemCodes(system);
}

function suggestDisplay(
  { workspace }: InstanceItem,
  bound: ExpandedCode[],
  system?: string,
  code?: string,
): ValueSuggestion[] {
  const found = workspace.checker.terminology.lookup({ system, code });
  // A code from a terminology lock may be known only from its value set.
  const { display } =
    (found.answer === 'yes' ? found.concept : bound.find((one) => one.system === system && one.code === code)) ?? {};
  return display ? [{ label: display, kind: 'value', value: display }] : [];
}
