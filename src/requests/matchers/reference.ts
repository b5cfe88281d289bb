import { withoutVersion } from '../../fhir/canonical.js';
import { InstanceNode } from '../../fhir/instance-node.js';
import { referenceText } from '../../validator/resolve-reference.js';
import { unescapeValue } from '../request.js';
import type { ResourceStore } from '../store.js';
import type { Matcher } from './matcher.js';
import { tokenMatcher } from './token.js';

/**
 * https://hl7.org/fhir/search.html#reference
 * A resource type is a modifier too: `subject:Patient=1` means `subject=Patient/1`.
 */
export const referenceMatcher: Matcher = {
  modifiers: ['identifier'],
  compile(value, modifier, store) {
    if (modifier === 'identifier') return tokenMatcher.compile(value, undefined, store);
    const written = unescapeValue(value);
    const wanted = modifier && !written.includes('/') ? `${modifier}/${written}` : written;
    if (modifier && store.parse(wanted)?.type !== modifier) return () => false;
    return (item) => item instanceof InstanceNode && spellingsOf(item, store).includes(wanted);
  },
};

/** Every search value that matches a reference: its target's id, `Type/id` and absolute URLs. */
function spellingsOf(reference: InstanceNode, store: ResourceStore): string[] {
  const text = referenceText(reference);
  if (text === undefined) return [];
  const spellings = [text, withoutVersion(text)];
  const literal = store.parse(text);
  const stored = store.followLatest(reference);
  if (stored) spellings.push(stored.fullUrl);
  if (literal?.base) spellings.push(`${literal.base}${literal.type}/${literal.id}`);
  const local = stored ?? (literal && ['', `${store.base}/`].includes(literal.base) ? literal : undefined);
  if (local) spellings.push(local.id, `${local.type}/${local.id}`, `${store.base}/${local.type}/${local.id}`);
  return spellings;
}
