import { isJsonObject } from '../../fhir/types.js';
import { Tryout } from '../editing/tryout.js';
import type { Cursor, Suggestion, ValueSuggestion } from '../position/cursor.js';
import type { InstanceItem } from '../position/instance-item.js';
import { TEXT_BLANK } from '../skeleton/blanks.js';

/** Adds to each suggestion what the rules would then require, and leaves out those that would still add an error. */
export function trySuggestions(
  suggestions: Suggestion[],
  cursor: Cursor,
  item: InstanceItem | undefined,
): Suggestion[] {
  // A new name for a value that is there, or an attribute, changes nothing that could be tried by itself.
  if (cursor.renaming !== undefined || cursor.role === 'attribute') return suggestions;
  const tryout = Tryout.at(cursor.role === 'value' ? item?.parent : item, 'snippet');
  if (!tryout || !item) return suggestions;
  return suggestions.flatMap((suggestion): Suggestion | [] => {
    if ('value' in suggestion) return tryValue(suggestion, tryout, item, cursor);
    const { content: members, errors } = tryout.add(suggestion.members);
    // What is required must stay on offer, whatever else is wrong with the profile or the instance.
    return errors.length === 0 || suggestion.isRequired ? { ...suggestion, members } : [];
  });
}

function tryValue(suggestion: ValueSuggestion, tryout: Tryout, item: InstanceItem, cursor: Cursor): Suggestion | [] {
  const { kind, value, siblings, isRequired } = suggestion;
  // Trying every profile would download them all. The start of a reference is not finished enough to be judged.
  if (!item.property || kind === 'profile' || (typeof value === 'string' && value.endsWith(TEXT_BLANK)))
    return suggestion;
  const { key, element } = item.property;
  if (siblings) {
    const { content, errors } = tryout.add({ [key]: value, ...siblings });
    delete content[key];
    return errors.length === 0 ? { ...suggestion, siblings: content } : [];
  }
  const { content, errors } = tryout.set(key, element.isArray ? (cursor.path.at(-1)?.index ?? 0) : undefined, value);
  const [error] = errors;
  if (!error) return { ...suggestion, value: content };
  // A list of values with gaps in it would misstate what is allowed, so a value stays, with what would follow from it.
  const staysOnOffer = isRequired || !isJsonObject(value);
  return staysOnOffer ? { ...suggestion, consequence: error.message } : [];
}
