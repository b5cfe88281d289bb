import { setImmediate } from 'node:timers/promises';
import { withoutVersion } from '../../fhir/canonical.js';
import { objectOf, objectsOf } from '../../fhir/loose-json.js';
import type { Issue } from '../../issues/issue.js';
import { EXAMPLE, GUIDE_PROFILE } from '../../issues/rules/build/artifacts.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import { isError } from '../../issues/verdict.js';
import type { Item } from '../artifacts/items.js';
import type { AssembledGuide, PhaseListener } from '../assemble.js';
import { Memo } from '../cache/memo.js';
import { finding } from '../finding.js';
import type { Finding, Guide } from '../model.js';
import { asInGuide, isReportedInQa } from './allowances.js';
import { checkArtifact, uncheckedIssue, type CheckResult, type PlacedIssue } from './check-artifact.js';
import { manifestFindings } from './manifest.js';
import { referenceFindings, type OutwardReference } from './references.js';

const PROGRESS_STEP = 25;
/** The check of canonical URLs reports the same faults, and knows which of them a missing dependency causes. */
export const UNRESOLVED_RULES = ['definition-unresolved', 'structure-base-unavailable'];

const results = new Memo<CheckResult>();

/** Gives every artifact its issues, and its guide the findings that follow from them. */
export async function validateArtifacts(guides: readonly AssembledGuide[], onPhase: PhaseListener): Promise<void> {
  const work = guides.flatMap((assembled) => assembled.items.map((item) => ({ assembled, item })));
  const references = new Map(guides.map((assembled) => [assembled, new Map<Item, OutwardReference[]>()]));
  for (const [done, { assembled, item }] of work.entries()) {
    if (done % PROGRESS_STEP === 0) {
      onPhase('Validating', done, work.length);
      // Yields to the event loop, so that the progress shows and an interrupt is handled.
      await setImmediate();
    }
    const result = resultFor(item, assembled);
    const issues = [...result.issues, ...gapsIn(item, result, assembled.guide)].flatMap((placed) => {
      const issue = asInGuide(placed.issue, item.artifact, assembled);
      return issue ? [{ ...placed, issue }] : [];
    });
    item.artifact.issues = issues.map(({ issue }) => issue);
    for (const each of findingsOf(item, { ...result, issues })) assembled.guide.findings.push(each);
    references.get(assembled)?.set(item, result.references);
  }
  for (const [assembled, outward] of references) {
    for (const each of [...manifestFindings(assembled), ...referenceFindings(assembled, outward)])
      assembled.guide.findings.push(each);
  }
  onPhase('Validating', work.length, work.length);
}

function resultFor(item: Item, assembled: AssembledGuide): CheckResult {
  const { source, guide, revisions } = assembled;
  const { artifact, mentions } = item;
  const unchecked = (message: string): CheckResult => ({
    issues: [uncheckedIssue(message, item)],
    applied: [],
    slicingFaults: [],
    references: [],
  });
  const { missingBase } = item.source;
  if (missingBase)
    return unchecked(`It builds on \`${missingBase}\`, which is missing, so it is incomplete and was not checked.`);
  const inputs = [revisions.of(item), mentions.hasInnerResources && revisions.whole, artifact.example?.profiles.join()];
  try {
    return results.get(`${source.location} ${artifact.slug}`, inputs, () => checkArtifact(item, assembled));
  } catch (error) {
    // A damaged file in a dependency shows only when it is first needed.
    const message = `The resource could not be checked: ${(error as Error).message}`;
    guide.findings.push(finding(SOURCE.unreadable, artifact.source, message, { slug: artifact.slug }));
    return unchecked('The check failed, so nothing is known of this resource.');
  }
}

/** The validator cannot know that an example or a profile was built only in part, so these issues say so. */
function gapsIn(item: Item, { applied }: CheckResult, { incompleteProfiles }: Guide): PlacedIssue[] {
  const { example, missingBase } = item.artifact;
  if (!example || item.source.missingBase) return [];
  const reasons = new Set(applied.flatMap((url) => incompleteProfiles?.get(withoutVersion(url)) ?? []));
  if (reasons.size === 0 && missingBase) reasons.add(`its profile builds on \`${missingBase}\`, which is missing`);
  if (item.source.lacksRules) reasons.add('some of its own FSH rules could not be applied');
  return [...reasons].map((reason) => uncheckedIssue(`The example was checked only in part, because ${reason}.`, item));
}

function findingsOf(item: Item, result: CheckResult): Finding[] {
  const { slug, example, source, issues } = item.artifact;
  if (example?.invalidOnPurpose) {
    if (issues.some(isError)) return [];
    const message =
      'This example is among the invalid ones, but it has no error. Give it one, or move it out of `invalid/`.';
    return [finding(EXAMPLE.notInvalid, source, message, { slug })];
  }
  const slicing = slicingFindings(item, result);
  const isRepeated = ({ rule }: Issue): boolean =>
    UNRESOLVED_RULES.includes(rule) || (rule === 'structure-discriminator' && slicing.length > 0);
  return [
    ...result.issues
      .filter(({ issue }) => isReportedInQa(issue) && (example || !isRepeated(issue)))
      .map(({ issue: { rule, severity, message, path, source: origin }, placeIn }) => ({
        ...{ rule, severity, message, ...placeIn(item.source) },
        ...{ slug, path, invariant: origin?.constraintKey },
      })),
    // An FSH rule that failed may be the one that tells the slices apart.
    ...(item.source.lacksRules ? [] : slicing),
  ];
}

function slicingFindings({ artifact: { slug }, source }: Item, { slicingFaults }: CheckResult): Finding[] {
  const stated = objectsOf(objectOf(source.resource.differential).element);
  return slicingFaults.flatMap(({ elementId, message }) => {
    const index = stated.findIndex(({ id, path }) => (id ?? path) === elementId);
    const firstSlice = stated.findIndex(({ id }) => String(id).startsWith(`${elementId}:`));
    // Slicing that this profile only inherits is its parent's fault.
    if (index < 0 && firstSlice < 0) return [];
    const place = source.placeOf(['differential', 'element', index < 0 ? firstSlice : index, 'slicing']);
    return [finding(GUIDE_PROFILE.slicing, place, message, { slug, path: elementId })];
  });
}
