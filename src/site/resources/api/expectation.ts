// A guide says how strongly it asks for each capability in an extension: SHALL, SHOULD, MAY or SHOULD-NOT.
import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { Scope } from '../../../guide/site-map.js';
import { html, type Content } from '../../html.js';
import { badge, code, definitionLink, lines, separated, words } from '../inline.js';
import type { Tone } from '../../artifact/facts.js';
import { canonicalOf, valueText } from '../nodes.js';

const TONES = new Map<string, Tone>([
  ['SHALL', 'accent'],
  ['SHOULD', 'success'],
  ['SHOULD-NOT', 'warning'],
]);

export function expectationOf(node: InstanceNode | undefined): Content {
  const verb = node?.extensions(`${CORE_STRUCTURE}capabilitystatement-expectation`)[0]?.text('value');
  return badge(verb, TONES.get(verb ?? ''));
}

/** Codes, each with its expectation. `name` is the child that holds the code, where the item is not a primitive. */
export function expectedCodes(items: readonly InstanceNode[], name?: string): Content {
  return separated(
    items.map((item) => {
      const value = code(valueText(name ? item.child(name) : item));
      const expectation = expectationOf(item);
      return expectation ? html`<span class="resource-pair">${words(value, expectation)}</span>` : value;
    }),
  );
}

export function expectedDefinitions(items: readonly InstanceNode[], scope: Scope): Content {
  return lines(items.map((item) => words(definitionLink(canonicalOf(item), scope), expectationOf(item))));
}
