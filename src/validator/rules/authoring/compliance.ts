// https://hl7.org/fhir/extensions/StructureDefinition-structuredefinition-compliesWithProfile.html
import { typeUrl } from '../../../fhir/canonical.js';
import { elementTree } from '../../../fhir/element-tree.js';
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import type { RuleContext } from '../../context.js';
import { quote } from '../../../issues/wording.js';
import { gapsAt } from './compliance-gaps.js';
import { linkedDefinition } from './linked-definitions.js';
import { usableProfile, type StructureView } from './structure-view.js';

const MOST_SHOWN = 3;

/** What is valid against a profile must be valid against each profile that it claims to comply with. */
export function checkCompliance({ node, structure }: StructureView, context: RuleContext): void {
  for (const extension of node.extensions(typeUrl('structuredefinition-compliesWithProfile'))) {
    const claimed = linkedDefinition(extension.child('value'), 'StructureDefinition', context);
    const [own, other] = [structure, claimed && usableProfile(claimed, context)].map((one) => one?.snapshot?.element);
    if (!claimed) continue;
    const reportUnchecked = (reason: string): void =>
      context.report(
        STRUCTURE.complianceUnchecked,
        extension,
        `Compliance with ${quote(claimed.url)} was not checked in full, because ${reason}.`,
      );
    if (!own?.length || !other?.length) {
      reportUnchecked('one of the two profiles has no snapshot');
      continue;
    }
    const gaps =
      claimed.type === structure.type ? [...gapsAt(elementTree(own), elementTree(other), context)] : undefined;
    const excesses = gaps?.flatMap(({ id, excess }) => (excess ? `${quote(id)} ${excess}` : [])) ?? [
      `it is for ${quote(structure.type)}, not ${quote(claimed.type)}`,
    ];
    if (excesses.length > 0) {
      const message = `The profile claims to comply with ${quote(claimed.url)}, but ${excesses.slice(0, MOST_SHOWN).join('; ')}. Narrow it, or remove the claim.`;
      context.report(STRUCTURE.compliance, extension, message);
    } else if (gaps?.[0]) {
      reportUnchecked(`the two state their rules for ${quote(gaps[0].id)} in ways that Igloo cannot compare`);
    }
  }
}
