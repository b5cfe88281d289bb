// Shows the `capabilitystatement-expectation` extension, which marks a capability SHALL, SHOULD, MAY or SHOULD-NOT.
import type { InstanceNode } from '../../../../fhir/instance-node.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { expectationVerb } from '../../../../requests/capabilities.js';
import type { Content } from '../../../html.js';
import { badge, code, definitionLink, lines, separated, words } from '../inline.js';
import type { Tone } from '../../artifact/facts.js';
import { canonicalOf, valueText } from '../nodes.js';

const TONES = new Map<string, Tone>([
  ['SHALL', 'accent'],
  ['SHOULD', 'success'],
  ['MAY', 'neutral'],
  ['SHOULD-NOT', 'warning'],
]);

export function expectationOf(node: InstanceNode | undefined): Content {
  return verbBadge(expectationVerb(node));
}

/** Codes grouped by expectation, one line each. If the items are not primitives, `name` is the child with the code. */
export function expectedCodes(items: readonly InstanceNode[], name?: string): Content {
  return byExpectation(items, (item) => code(valueText(name ? item.child(name) : item)));
}

export function expectedDefinitions(items: readonly InstanceNode[], scope: Scope): Content {
  return lines(items.map((item) => words(expectationOf(item), definitionLink(canonicalOf(item), scope))));
}

/** Groups items into one line for each expectation, SHALL first. */
export function byExpectation(items: readonly InstanceNode[], show: (item: InstanceNode) => Content): Content {
  const verbs = new Set([...TONES.keys(), ...items.map(expectationVerb)]);
  return lines(
    [...verbs].map((verb) => {
      const expected = separated(items.filter((item) => expectationVerb(item) === verb).map(show));
      return expected && words(verbBadge(verb), expected);
    }),
  );
}

function verbBadge(verb: string | undefined): Content {
  return badge(verb, TONES.get(verb ?? ''));
}
