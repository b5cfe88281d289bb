import type { Issue } from '../../issues/issue.js';
import { ARTIFACT } from '../../issues/rules/build/artifacts.js';
import type { Checker, Report } from '../../validator/checker.js';
import { inputIssue } from '../../validator/findings.js';
import { findUnworkableSlicing } from '../../validator/slicing-faults.js';
import type { Item } from '../artifacts/items.js';
import { isLogicalModel } from '../artifacts/model-instance.js';
import { isStructure } from '../artifacts/snapshots.js';
import type { AssembledGuide } from '../assemble.js';
import type { Guide, ModelInstance, Place } from '../model.js';
import type { SourceResource } from '../sources/resource-files.js';
import { asChecked } from './as-checked.js';
import { checkerFor } from './checkers.js';
import { outwardReferences, type OutwardReference } from './references.js';

export interface PlacedIssue {
  issue: Issue;
  /** Worked out on request, since a kept result outlives the line numbers of an FSH file that is edited. */
  placeIn(source: SourceResource): Place;
}

/** What checking one artifact gives. It holds until the artifact or a definition that it uses changes. */
export interface CheckResult {
  issues: PlacedIssue[];
  /** The URLs of the profiles that were applied to any part of an example. */
  applied: string[];
  slicingFaults: { elementId: string; message: string }[];
  references: OutwardReference[];
}

export function checkArtifact(item: Item, assembled: AssembledGuide): CheckResult {
  const { definitions } = assembled.guide;
  const { resource, example, modelInstance } = item.artifact;
  const checker = checkerFor(item.artifact, definitions);
  const { source, profiles } = asChecked(item, assembled);
  const trace = example?.invalidOnPurpose === false;
  const report = checker.check(source.document ?? source.resource, { profiles, trace, fixes: false });
  const hasSnapshot = isStructure(resource) && resource.snapshot !== undefined;
  return {
    issues: [
      ...report.issues.map((issue) => ({ issue, placeIn: (written: SourceResource) => placeOfIssue(issue, written) })),
      ...(modelInstance ? contentIssues(modelInstance, item, assembled.guide, checker) : []),
    ],
    applied: example ? [...new Set([...example.profiles, ...profilesIn(report)])] : [],
    slicingFaults: hasSnapshot ? findUnworkableSlicing(definitions.normalise(resource), definitions) : [],
    references: trace ? outwardReferences(report, definitions) : [],
  };
}

/** An issue that says why a whole artifact is not known to be valid. */
export function uncheckedIssue(message: string, { artifact }: Item): PlacedIssue {
  const issue = inputIssue(ARTIFACT.unchecked, message, artifact.resource.resourceType.replace(/^.*\//, ''));
  return { issue, placeIn: ({ place }) => place };
}

function placeOfIssue({ range, pointer }: Issue, { document, place, placeOf }: SourceResource): Place {
  return document && range ? { file: place.file, ...document.position(range.start) } : placeOf(pointer);
}

function contentIssues(
  { model, text, format }: ModelInstance,
  item: Item,
  guide: Guide,
  checker: Checker,
): PlacedIssue[] {
  if (format !== 'json') {
    const cause = text.trim() === '' ? 'the Binary has none' : 'Igloo reads instances of logical models only in JSON';
    return [uncheckedIssue(`The content was not checked against \`${model}\`: ${cause}.`, item)];
  }
  const profiles = item.artifact.example?.profiles.filter((url) => isLogicalModel(url, guide.definitions));
  const { issues, document } = checker.check(text, { profiles, fixes: false });
  return issues.map((issue) => ({
    issue,
    placeIn: ({ isRawFile, place, placeOf }) =>
      isRawFile ? { file: place.file, ...document.position(issue.range?.start ?? 0) } : placeOf(['data']),
  }));
}

function* profilesIn({ profiles, matches }: Report): Generator<string> {
  yield* profiles;
  for (const ofNode of matches?.values() ?? []) for (const { structure } of ofNode) yield structure.url;
}
