// A guide may pin a version of HL7 Terminology that is not at hand, and the bundled version then stands in for it.
// The pinned version may have a code or a display that the bundled one lacks, so such a finding is only a warning.
import type { Definitions } from '../../../fhir/definitions.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { Rule } from '../../../issues/rule.js';
import { quote } from '../../../issues/wording.js';
import { withImports } from '../../../terminology/asked-value-set.js';
import { codedParts } from '../../../terminology/membership.js';
import type { KnownValueSet } from '../../../terminology/value-set.js';
import type { RuleContext } from '../../context.js';
import type { FindingDetails } from '../../findings.js';

/** A sentence to append, if the bundled pack stands in for a pinned package that would define one of the URLs. */
export function standInNote(urls: readonly (string | undefined)[], definitions: Definitions): string | undefined {
  const url = urls.find((each) => each !== undefined && definitions.pinnedPackageOf(each));
  if (url === undefined) return undefined;
  const [pinned, bundled] = [definitions.pinnedPackageOf(url), definitions.find(url)?.source.version];
  return ` Igloo’s bundled version ${quote(bundled)} stands in for ${quote(pinned)}, which may allow it; supply that package to be sure.`;
}

/** The same for a value set that lacks a node's codes, through its rules or the code systems that they take codes from. */
export function valueSetStandInNote(
  valueSet: KnownValueSet,
  node: InstanceNode,
  definitions: Definitions,
): string | undefined {
  if (definitions.standIns.length === 0) return undefined;
  const editions = [...withImports(valueSet.edition)];
  const used = codedParts(node).map((part) => part.text('system'));
  const systems = editions
    .flatMap(({ sets }) => sets)
    .filter(({ system, enumerated }) => enumerated.size === 0 && used.some((one) => (one ?? system) === system));
  return standInNote(
    [...editions.map(({ resource }) => resource.url), ...systems.map(({ system }) => system)],
    definitions,
  );
}

/** Reports what a code system objects to, as no more than a warning if it is a stand-in. */
export function reportFromSystem(
  system: string,
  finding: { rule: Rule; node: InstanceNode; message: string; details?: FindingDetails },
  context: RuleContext,
): void {
  const { rule, node, message, details } = finding;
  const note = standInNote([system], context.definitions);
  context.report(rule, node, message + (note ?? ''), note ? { ...details, severity: 'warning' } : details);
}
