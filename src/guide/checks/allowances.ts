// The validator judges a finished resource. A guide's sources may lack what the build adds, so some issues count less.
import type { Definitions } from '../../fhir/definitions.js';
import { typeUrl } from '../../fhir/canonical.js';
import { objectOf } from '../../fhir/loose-json.js';
import { isR6Ballot } from '../../fhir/release.js';
import { asJson, type JsonPointer } from '../../fhir/types.js';
import type { Issue } from '../../issues/issue.js';
import type { AssembledGuide } from '../assemble.js';
import type { Artifact } from '../model.js';

/** The rules whose verdict may differ between R5 and R6. */
const RELEASE_BOUND = /^(element-(unknown|other-release)|cardinality-(min|max)|binding-required|type-not-allowed)$/;

/** `dom-6` asks for a narrative. An author need not write one, since the resource's page shows its content. */
export function isReportedInQa({ source }: Issue): boolean {
  return source?.constraintKey !== 'dom-6';
}

/** The issue with the severity that it has in a guide, or undefined if it is no fault there. */
export function asInGuide(
  issue: Issue,
  artifact: Artifact,
  { guide, source: { layout } }: AssembledGuide,
): Issue | undefined {
  const { metadata, definitions } = guide;
  const { rule, source, pointer, severity, message } = issue;
  // The IG Publisher fills in a missing date with the time of the build. Igloo leaves it out, so that builds are equal.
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
  if (isNameOfMissingProfile(issue, artifact) && definitions.missingDependencies.length > 0) {
    const cause =
      'FSH names a profile that was not found, and that may be in a missing dependency, so its URL is unknown.';
    return { ...issue, severity: 'warning', message: `${message} ${cause}` };
  }
  if (!isR6Ballot(metadata.fhirVersion)) return issue;
  if (pointer[0] === 'fhirVersion') return undefined;
  const definingProfile = source?.profile ?? typeUrl(artifact.resource.resourceType);
  if (severity !== 'error' || !RELEASE_BOUND.test(rule) || !isBundled(definingProfile, definitions)) return issue;
  return {
    ...issue,
    severity: 'warning',
    undecided: true,
    message: `${message} R6 may differ: this is by R5's definitions.`,
  };
}

/** Whether a pointer is into a definition's generated narrative, which the site does not show. */
export function isInGeneratedNarrative(pointer: JsonPointer, { resource, example }: Artifact): boolean {
  const { status } = objectOf(asJson(resource).text);
  return !example && pointer[0] === 'text' && (status === 'generated' || status === 'extensions');
}

/** SUSHI writes a profile's URL where FSH has its name, unless only a stand-in for the profile was found. */
function isNameOfMissingProfile({ rule, path }: Issue, { fshName }: Artifact): boolean {
  return (
    fshName !== undefined && rule === 'primitive-format' && /\.type\[\d+\]\.(profile|targetProfile)\[\d+\]$/.test(path)
  );
}

function isBundled(url: string, definitions: Definitions): boolean {
  return definitions.find(url)?.source.origin === 'bundled';
}
