import { setImmediate } from 'node:timers/promises';
import type { Definitions } from '../../fhir/definitions.js';
import { objectOf, objectsOf } from '../../fhir/loose-json.js';
import { EXAMPLE, GUIDE_PROFILE } from '../../issues/rules/build/artifacts.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import { bundledDefinitions } from '../../packages/bundled.js';
import { createChecker, type Checker } from '../../validator/checker.js';
import type { Issue } from '../../issues/issue.js';
import { findUnworkableSlicing } from '../../validator/slicing-faults.js';
import type { Item } from '../artifacts/items.js';
import type { AssembledGuide, PhaseListener } from '../assemble.js';
import { Memo } from '../cache/memo.js';
import type { Finding, Place } from '../model.js';
import { finding } from '../finding.js';
import { isStructure } from '../artifacts/snapshots.js';
import { isBorrowedFromR5 } from '../sources/resources.js';
import { asInGuide } from './allowances.js';
import { asChecked } from './as-checked.js';
import { manifestFindings } from './manifest.js';
import { outwardReferences, referenceFindings, type OutwardReference } from './references.js';

interface Verdict {
  issues: Issue[];
  slicing: { elementId: string; message: string }[];
  references: OutwardReference[];
}

const PROGRESS_STEP = 25;
/** The check of canonical URLs says the same, and knows which are down to a missing dependency. */
export const UNRESOLVED_RULES = ['definition-unresolved', 'structure-base-unavailable'];

const verdicts = new Memo<Verdict>();
const checkers = new WeakMap<Definitions, Checker>();

/** Gives every artifact its verdict, and the guide the findings that follow. */
export async function validateArtifacts(guides: readonly AssembledGuide[], onPhase: PhaseListener): Promise<void> {
  const work = guides.flatMap((assembled) => assembled.items.map((item) => ({ assembled, item })));
  const references = new Map(guides.map((assembled) => [assembled, new Map<Item, OutwardReference[]>()]));
  for (const [done, { assembled, item }] of work.entries()) {
    if (done % PROGRESS_STEP === 0) {
      onPhase('Validating', done, work.length);
      // Lets the progress show, and an interrupt through.
      await setImmediate();
    }
    const { source, guide, revisions } = assembled;
    const { artifact, mentions } = item;
    // It is incomplete, and one finding on its FSH says why.
    if (item.source.absentee) continue;
    const inputs = [
      revisions.of(item),
      mentions.hasInnerResources && revisions.whole,
      artifact.example?.profiles.join(),
    ];
    try {
      const verdict = verdicts.get(`${source.location} ${artifact.slug}`, inputs, () => judge(item, assembled));
      artifact.issues = verdict.issues;
      for (const each of findingsOf(item, verdict, assembled)) guide.findings.push(each);
      references.get(assembled)?.set(item, verdict.references);
    } catch (error) {
      // A damaged file in a dependency shows only when it is first needed.
      const message = `The resource could not be checked: ${(error as Error).message}`;
      guide.findings.push(finding(SOURCE.unreadable, artifact.source, message, { slug: artifact.slug }));
    }
  }
  for (const [assembled, outward] of references) {
    const { findings, definitions } = assembled.guide;
    findings.push(...manifestFindings(assembled, checkerOf(definitions)));
    for (const each of referenceFindings(assembled, outward, checkerOf(definitions))) findings.push(each);
  }
  onPhase('Validating', work.length, work.length);
}

function judge(item: Item, assembled: AssembledGuide): Verdict {
  const { definitions } = assembled.guide;
  const { resource, example } = item.artifact;
  const checker = isBorrowedFromR5(resource.resourceType, definitions)
    ? r5Checker(definitions)
    : checkerOf(definitions);
  const { source, profiles } = asChecked(item, assembled);
  const trace = example?.invalidOnPurpose === false;
  const report = checker.check(source.document ?? source.resource, { profiles, trace, fixes: false });
  const hasSnapshot = isStructure(resource) && resource.snapshot !== undefined;
  return {
    issues: report.issues,
    slicing: hasSnapshot ? findUnworkableSlicing(definitions.normalise(resource), definitions) : [],
    references: trace ? outwardReferences(report, definitions) : [],
  };
}

function checkerOf(definitions: Definitions): Checker {
  const checker = checkers.get(definitions) ?? createChecker(definitions);
  checkers.set(definitions, checker);
  return checker;
}

function r5Checker({ sources, missingDependencies }: Definitions): Checker {
  const own = sources.filter(({ origin }) => origin !== 'bundled');
  return createChecker(bundledDefinitions('R5').with(own, { missingDependencies }));
}

function findingsOf(item: Item, { issues, slicing }: Verdict, assembled: AssembledGuide): Finding[] {
  const { slug, example, source } = item.artifact;
  if (example?.invalidOnPurpose) {
    if (issues.some(({ severity }) => severity === 'error' || severity === 'fatal')) return [];
    const message =
      'This example is among the invalid ones, but it has no error. Give it one, or move it out of `invalid/`.';
    return [finding(EXAMPLE.notInvalid, source, message, { slug })];
  }
  const stated = objectsOf(objectOf(item.source.resource.differential).element);
  const slicingFaults = slicing.flatMap(({ elementId, message }) => {
    const index = stated.findIndex(({ id, path }) => (id ?? path) === elementId);
    const below = stated.findIndex(({ id }) => String(id).startsWith(`${elementId}:`));
    // Slicing that this profile only inherits is its parent's fault.
    if (index < 0 && below < 0) return [];
    const place = item.source.placeOf(['differential', 'element', index < 0 ? below : index, 'slicing']);
    return [finding(GUIDE_PROFILE.slicing, place, message, { slug, path: elementId })];
  });
  const isRepeated = ({ rule }: Issue): boolean =>
    UNRESOLVED_RULES.includes(rule) || (rule === 'structure-discriminator' && slicingFaults.length > 0);
  return [
    ...issues
      .filter((issue) => example || !isRepeated(issue))
      .flatMap((issue) => asInGuide(issue, item.artifact, assembled) ?? [])
      .map((issue) => findingOf(issue, item)),
    // A rule that failed may be the one that tells the slices apart.
    ...(item.source.lacksRules ? [] : slicingFaults),
  ];
}

function findingOf({ rule, severity, message, path, pointer, range, source: origin }: Issue, item: Item): Finding {
  const {
    document,
    place: { file },
    placeOf,
  } = item.source;
  const place: Place = document && range ? { file, ...document.position(range.start) } : placeOf(pointer);
  return { rule, severity, message, ...place, slug: item.artifact.slug, path, invariant: origin?.constraintKey };
}
