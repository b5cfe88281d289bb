// https://hl7.org/fhir/narrative.html#linking
import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { FhirPathError } from '../../../fhirpath/error.js';
import { parseExpression } from '../../../fhirpath/syntax.js';
import { NARRATIVE_LINK } from '../../../issues/rules/extensions.js';
import { resolveReference } from '../../resolve-reference.js';
import type { Run } from '../../run.js';
import { quote } from '../../../issues/wording.js';
import { hasTarget } from '../narrative/link-targets.js';
import { bundleAround } from '../references/references.js';

const TEXT_LINK = `${CORE_STRUCTURE}textLink`;
const NARRATIVE_LINK_URL = `${CORE_STRUCTURE}narrativeLink`;

/** The extensions that tie narrative and data together must lead somewhere. The narrative's own check covers `htmlid`. */
export function checkNarrativeLink(extension: InstanceNode, url: string, run: Run): void {
  if (url === TEXT_LINK) {
    for (const data of partValues(extension, 'data', run)) checkTarget(data, run);
    for (const selector of partValues(extension, 'selector', run)) checkSelector(selector, run);
  } else if (url === NARRATIVE_LINK_URL) {
    const link = extension.child('value');
    // A bare fragment has the warning that any URL gets, since the narrative may be generated later.
    if (typeof link?.value === 'string' && !link.value.startsWith('#')) checkTarget(link, run);
  }
}

function partValues(extension: InstanceNode, name: string, { faults }: Run): InstanceNode[] {
  const values = extension.extensions(name).flatMap((part) => part.child('value') ?? []);
  return values.filter((node) => typeof node.value === 'string' && !faults.isUnreadable(node));
}

function checkTarget(node: InstanceNode, run: Run): void {
  const [url, id] = String(node.value).split('#');
  const { target, enclosing, rivals } = resolveReference(node, run.definitions);
  if (target || rivals) return;
  if (url === '' || enclosing) {
    if (!id || hasTarget(node, id)) return;
    const message = `${quote(node.value)} leads nowhere, because no element or piece of narrative has the id ${quote(id)}.`;
    run.report(NARRATIVE_LINK.broken, node, message);
  } else if (node.parent?.text('url') === 'data' && bundleAround(node)?.json?.type === 'document') {
    const message = `${quote(url)} leads to no entry of the document, which must hold the data that its narrative shows.`;
    run.report(NARRATIVE_LINK.broken, node, message);
  }
}

function checkSelector(node: InstanceNode, run: Run): void {
  try {
    parseExpression(String(node.value));
  } catch (error) {
    if (!(error instanceof FhirPathError)) throw error;
    run.report(NARRATIVE_LINK.broken, node, `The selector ${quote(node.value)} is not FHIRPath: ${error.message}.`);
  }
}
