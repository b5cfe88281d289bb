import type { Definitions } from '../fhir/definitions.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import { releasesThatFit } from '../fhir/release-fit.js';
import { isResource } from '../fhir/types.js';
import { SHAPE, UNKNOWN_ELEMENT } from '../issues/rules/structure.js';
import type { Finding } from './findings.js';
import { joined } from '../issues/wording.js';

/**
 * Between releases, many elements keep their name but change their type or start to repeat. Each then looks like a
 * separate mistake, so its message also says if the whole resource has the structure of another release.
 */
export function withReleaseHint(finding: Finding, definitions: Definitions): Finding {
  const { rule, node, message } = finding;
  if (rule !== SHAPE.array && rule !== SHAPE.jsonType && rule !== UNKNOWN_ELEMENT.unknown) return finding;
  const releases = node.rootResource.memo(withReleaseHint, ({ value }: InstanceNode) =>
    isResource(value) ? releasesThatFit(value, definitions) : [],
  );
  if (releases.length === 0) return finding;
  const hint = `As it stands, the resource has the structure of FHIR ${joined(releases)}: is it written for another FHIR version?`;
  return { ...finding, message: `${message} ${hint}` };
}
