import type { InstanceNode } from '../../../fhir/instance-node.js';
import { PROFILE } from '../../../issues/rules/profiles.js';
import { quote } from '../../../issues/wording.js';
import type { ElementRules } from '../../element-rules.js';
import type { Run, Step } from '../../run.js';

/** A faulty element costs only its own checks, and the verdict is incomplete because those might have found an error. */
export function reportSkippedRules(node: InstanceNode, { root, tree, owner, source }: ElementRules, run: Run): void {
  for (const { profile, elementId, reason } of root.skipped) {
    if (tree.parent && !elementId?.startsWith(source.elementId)) continue;
    const author = profile === source.profile ? owner : `${quote(profile)}, on which ${owner} builds,`;
    const place = elementId === undefined ? '' : ` for ${quote(elementId)}`;
    const message = `A rule that ${author} states${place} was not checked, because it is faulty. ${reason} The rest of the profile was checked.`;
    run.report(PROFILE.elementUnchecked, node, message, {
      source: { profile, elementId: elementId ?? source.elementId },
      key: `${profile} ${elementId ?? reason}`,
    });
  }
}

/** A ready snapshot may require an element that the type lacks, as when it was made for another FHIR release. */
export function unknownElementStep({ tree, owner, source }: ElementRules): Step {
  return (node, run) => {
    const message = `That ${owner} requires ${quote(source.elementId)} was not checked, because ${quote(node.type.path)} has no element ${quote(tree.name)} in FHIR ${run.definitions.release}. Is the profile written for another FHIR version?`;
    run.report(PROFILE.elementUnchecked, node, message, { source, key: source.elementId });
  };
}
