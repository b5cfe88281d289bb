// Splits a document's issues and profiles by resource, such as the entries of a Bundle.
import { withoutVersion } from '../../fhir/canonical.js';
import type { InstanceNode } from '../../fhir/instance-node.js';
import type { JsonPointer } from '../../fhir/types.js';
import type { FhirDocument } from '../../formats/document.js';
import type { Issue, Range } from '../../issues/issue.js';
import { MATCHING } from '../../issues/rules/matching.js';
import { LIMIT } from '../../issues/rules/outcome.js';
import { verdictOf, type Verdict } from '../../issues/verdict.js';
import { profilesApplied } from '../profile-walk.js';
import type { Run } from '../run.js';

export interface AppliedProfile {
  url: string;
  name: string;
  /** Why it was applied. `required` means by FHIR itself, by a guide's `global`, or by another profile. */
  basis: 'claimed' | 'asked' | 'matched' | 'required';
}

/** Plain data, so that it can cross to and from a worker. A contained resource counts as part of its container. */
export interface ResourceResult {
  /** FHIRPath: `Bundle.entry[3].resource`. */
  path: string;
  pointer: JsonPointer;
  range?: Range;
  type: string;
  id?: string;
  profiles: AppliedProfile[];
  /** Why matching chose those profiles, or none. */
  why?: string;
  /** Its own issues, without those of the resources inside it. */
  issues: Issue[];
  /** Takes the verdicts of the resources inside it into account. */
  verdict: Verdict;
}

/** The root and every resource in it, in the order written. */
export function resourcesIn(root: InstanceNode): InstanceNode[] {
  const found = [root];
  const search = (node: InstanceNode): void => {
    // A DomainResource holds resources only in `contained`, so the rest of it need not be searched.
    for (const child of node.type.isA('DomainResource') ? node.all('contained') : node.children) {
      if (child.type.kind === 'resource' && !child.type.structure.abstract) found.push(child);
      if (child.type.kind !== 'primitive') search(child);
    }
  };
  search(root);
  return found;
}

interface Checked {
  document: FhirDocument;
  issues: readonly Issue[];
  /** The profiles that the caller named. */
  asked: readonly string[];
}

export function resourceResults(
  nodes: InstanceNode[],
  { document, issues, asked }: Checked,
  run: Run,
): ResourceResult[] {
  const results = nodes.map((node): ResourceResult => {
    const { path, pointer } = node;
    const range = document.locate(pointer, 'name');
    const [type, id] = [node.type.name, node.text('id')];
    return { path, pointer, range, type, id, profiles: [], issues: [], verdict: 'valid' };
  });
  const holdersOf = holderFinder(results);
  for (const issue of issues) holdersOf(issue.pointer).at(-1)?.issues.push(issue);
  results.forEach((result, index) => {
    const notices = result.issues.filter(({ rule, path }) => MATCH_RULES.has(rule) && path === result.path);
    if (notices.length > 0) result.why = notices.map(({ message }) => message).join(' ');
    result.profiles = profilesOf(nodes[index] as InstanceNode, notices, asked, run);
  });
  decideVerdicts(results);
  return results;
}

/** Sets each result's verdict. `issuesOf` gives the issues that count. */
export function decideVerdicts(
  results: readonly ResourceResult[],
  issuesOf = (result: ResourceResult): Issue[] => result.issues,
): void {
  // If validation stopped at the limit on issues, no resource was fully checked.
  const limit = results[0]?.issues.filter(({ rule }) => rule === LIMIT.issues.id) ?? [];
  const holdersOf = holderFinder(results);
  for (const result of results) {
    const verdict = (result.verdict = verdictOf([...issuesOf(result), ...limit]));
    if (verdict === 'valid') continue;
    for (const holder of holdersOf(result.pointer)) if (holder.verdict !== 'invalid') holder.verdict = verdict;
  }
}

const MATCH_RULES = new Set(Object.values(MATCHING).map(({ id }) => id));

/** Returns a function that lists the resources enclosing a pointer, outermost first. */
function holderFinder(results: readonly ResourceResult[]): (pointer: JsonPointer) => readonly ResourceResult[] {
  if (results.length < 2) return () => results;
  const byPointer = new Map(results.map((result) => [result.pointer.join('/'), result]));
  const lengths = [...new Set(results.map(({ pointer }) => pointer.length))].sort((a, b) => a - b);
  return (pointer) =>
    lengths.flatMap((length) =>
      length > pointer.length ? [] : (byPointer.get(pointer.slice(0, length).join('/')) ?? []),
    );
}

function profilesOf(node: InstanceNode, notices: Issue[], asked: readonly string[], run: Run): AppliedProfile[] {
  const claims = node.child('meta')?.all('profile') ?? [];
  const basisOf = (url: string): AppliedProfile['basis'] => {
    if (notices.some(({ source }) => source?.profile === url)) return 'matched';
    if (asked.some((canonical) => withoutVersion(canonical) === url)) return 'asked';
    return claims.some(({ value }) => withoutVersion(String(value)) === url) ? 'claimed' : 'required';
  };
  const names = new Map(profilesApplied(node, run).map(({ profile, structure }) => [profile, structure.name]));
  // List a matched profile even if it was not applied, because it was unavailable or one of several equally likely.
  for (const { rule, source } of notices) {
    if (rule === MATCHING.matched.id && source && !names.has(source.profile))
      names.set(
        source.profile,
        run.definitions.find(source.profile, 'StructureDefinition')?.entry.name ?? source.profile,
      );
  }
  return [...names].map(([url, name = url]) => ({ url, name, basis: basisOf(url) }));
}
