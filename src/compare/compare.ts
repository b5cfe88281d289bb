// Compares two versions of a guide. What counts as breaking follows https://hl7.org/fhir/versions.html#change:
// a narrower rule breaks those who send data, and a wider one those who receive it.
import { textOf } from '../fhir/loose-json.js';
import { asJson, type JsonObject } from '../fhir/types.js';
import { compareCapabilities } from './capabilities.js';
import { both, changeOf, compatible, forBoth, paired, wordingChanged } from './change.js';
import type { Change, ChangedArtifact, Comparison, GuideArtifact, GuideVersion, Pair, Party } from './change.js';
import { recheckExamples } from './examples.js';
import { compareOperations, compareSearchParameters } from './operations.js';
import { compareProfiles } from './profiles.js';
import { sideOf, type Sides } from './sides.js';
import { compareCodeSystems, compareValueSets } from './terminology.js';

type Comparer = (resources: Pair<JsonObject>, sides: Sides) => Change[];

const COMPARERS = new Map<string, Comparer>([
  ['StructureDefinition', compareProfiles],
  ['ValueSet', compareValueSets],
  ['CodeSystem', compareCodeSystems],
  ['OperationDefinition', compareOperations],
  ['SearchParameter', compareSearchParameters],
  ['CapabilityStatement', compareCapabilities],
]);

const WORDING = ['name', 'title', 'description', 'purpose', 'comment'];
/** These say who published a definition and when, and change without its meaning changing. */
const PUBLICATION = 'id meta text url version date status experimental publisher contact jurisdiction copyright'.split(
  ' ',
);

export function compareGuides(before: GuideVersion, after: GuideVersion): Comparison {
  const guides = { before, after };
  const sides = both(guides, sideOf);
  const pairs = paired(both(guides, definitionsOf), (one) => `${one.resource.resourceType} ${urlOf(one)}`, slugOf);
  return {
    ...both(guides, ({ metadata: { packageId, version } }) => ({ packageId, version })),
    artifacts: pairs.flatMap((pair) => changedArtifact(pair, sides)),
    ...recheckExamples(guides),
    missingDependencies: [...new Set([before, after].flatMap(({ definitions }) => definitions.missingDependencies))],
  };
}

/** A change that breaks both parties is counted for each. */
export function countChanges({ artifacts }: Comparison): Record<Party | 'compatible', number> {
  const counts = { senders: 0, receivers: 0, compatible: 0 };
  for (const { breaks } of artifacts.flatMap(({ changes }) => changes)) {
    for (const party of breaks) counts[party]++;
    if (breaks.length === 0) counts.compatible++;
  }
  return counts;
}

export function isBreaking(comparison: Comparison): boolean {
  const { senders, receivers } = countChanges(comparison);
  return senders + receivers > 0 || comparison.examples.some(({ verdict }) => verdict === 'invalid');
}

function definitionsOf({ artifacts }: GuideVersion): GuideArtifact[] {
  return artifacts.filter((one) => !one.example && urlOf(one) && one.resource.resourceType !== 'ImplementationGuide');
}

const urlOf = ({ resource }: GuideArtifact): string => textOf(asJson(resource).url) ?? '';
const slugOf = ({ slug }: GuideArtifact): string => slug;

function changedArtifact({ before, after }: Partial<Pair<GuideArtifact>>, sides: Sides): ChangedArtifact[] {
  const artifact = (after ?? before) as GuideArtifact;
  const { resourceType } = artifact.resource;
  const url = urlOf(artifact);
  let changes: Change[];
  if (!before) changes = changeOf('definition', undefined, url, compatible('definitionAdded'));
  else if (!after) changes = changeOf('definition', url, undefined, forBoth('definitionRemoved'));
  else
    changes = compareDefinitions(
      { before: asJson(before.resource), after: asJson(after.resource) },
      resourceType,
      sides,
    );
  return changes.length > 0 ? [{ resourceType, url, title: artifact.title, slug: after?.slug, changes }] : [];
}

function compareDefinitions(resources: Pair<JsonObject>, resourceType: string, sides: Sides): Change[] {
  const { before, after } = resources;
  return [
    ...changeOf('url', before.url, after.url, forBoth('urlChanged')),
    ...changeOf('status', before.status, after.status, compatible('wording')),
    ...wordingChanged(resources, WORDING),
    ...(COMPARERS.get(resourceType) ?? compareOthers)(resources, sides),
  ];
}

/** For a Questionnaire, a ConceptMap and the like: names the parts that differ, without judging them safe. */
function compareOthers(resources: Pair<JsonObject>): Change[] {
  const fields = Object.keys({ ...resources.before, ...resources.after });
  const content = fields.filter((field) => ![...WORDING, ...PUBLICATION, 'extension'].includes(field));
  return wordingChanged(resources, content).map((change) => ({
    ...change,
    property: 'content',
    ...forBoth('undecided'),
  }));
}
