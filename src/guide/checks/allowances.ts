// The validator judges a resource as it would arrive at a server. A guide's sources are not quite that.
import type { Definitions } from '../../fhir/definitions.js';
import { typeUrl } from '../../fhir/canonical.js';
import { objectOf } from '../../fhir/loose-json.js';
import { isR6Ballot } from '../../fhir/release.js';
import { asJson, type JsonPointer } from '../../fhir/types.js';
import type { Issue } from '../../issues/issue.js';
import type { AssembledGuide } from '../assemble.js';
import type { Artifact } from '../model.js';

/** What a later release may well allow. */
const RELEASE_BOUND = /^(element-(unknown|other-release)|cardinality-(min|max)|binding-required|type-not-allowed)$/;

/** The issue as it counts in a guide's QA, if at all. */
export function asInGuide(
  issue: Issue,
  artifact: Artifact,
  { guide, source: { layout } }: AssembledGuide,
): Issue | undefined {
  const { metadata, definitions } = guide;
  const { rule, source, pointer, severity, message } = issue;
  // A narrative is not the author's to write, since the page is one.
  if (source?.constraintKey === 'dom-6') return undefined;
  // The IG Publisher puts in the time of the build, which would make each build differ.
  if (
    layout === 'publisher' &&
    !artifact.example &&
    rule === 'cardinality-min' &&
    /^\w+\.date$/.test(source?.elementId ?? '')
  )
    return undefined;
  if (layout === 'publisher' && isInGeneratedNarrative(pointer, artifact)) return { ...issue, severity: 'information' };
  if (rule === 'format-xml-order' && !artifact.example) {
    return { ...issue, severity: 'warning', message: `${message} The site's copies are in the right order.` };
  }
  if (rule === 'format-encoding' && !artifact.example) return { ...issue, severity: 'warning' };
  if (!isR6Ballot(metadata.fhirVersion)) return issue;
  if (pointer[0] === 'fhirVersion') return undefined;
  const stater = source?.profile ?? typeUrl(artifact.resource.resourceType);
  if (severity !== 'error' || !RELEASE_BOUND.test(rule) || !isBundled(stater, definitions)) return issue;
  return { ...issue, severity: 'warning', message: `${message} R6 may differ: this is by R5's definitions.` };
}

/** A definition's page takes the place of the narrative that some tool once made for it. */
export function isInGeneratedNarrative(pointer: JsonPointer, { resource, example }: Artifact): boolean {
  const { status } = objectOf(asJson(resource).text);
  return !example && pointer[0] === 'text' && (status === 'generated' || status === 'extensions');
}

function isBundled(url: string, definitions: Definitions): boolean {
  return definitions.find(url)?.source.origin === 'bundled';
}
