import type { Definitions } from '../fhir/definitions.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import { LIMITS } from '../fhir/limits.js';
import { textsOf } from '../fhir/loose-json.js';
import type { FhirPathEngine, FhirPathHost } from '../fhirpath/engine.js';
import type { FhirDocument, SyntaxProblem } from '../formats/document.js';
import { readDocument } from '../formats/read.js';
import { FORMAT } from '../issues/rules/formats.js';
import type { Terminology } from '../terminology/terminology.js';
import { Compiler, type ValidatorOptions } from './compiler.js';
import type { ElementMatch } from './element-rules.js';
import { toIssue } from './findings.js';
import type { Issue } from '../issues/issue.js';
import type { MatchingIndex } from './matching/candidates.js';
import { Decisions } from './matching/decisions.js';
import { Matcher } from './matching/match.js';
import { resourceResults, resourcesIn, type ResourceResult } from './matching/resource-results.js';
import { profilesApplied } from './profile-walk.js';
import { withReleaseHint } from './release-hint.js';
import { applyRequestedProfiles, reportIncompleteProfiles } from './rules/profiles/profiles.js';
import { findRoot } from './rules/structure/resource-type.js';
import { Run } from './run.js';

export type { ElementMatch, ResourceResult, ValidatorOptions };

export interface CheckerOptions extends ValidatorOptions {
  /** Gives what `buildMatchingIndex` made of these definitions, which spares reading every profile of a type. */
  matchingIndex?: () => MatchingIndex;
  /** By URL, why a profile lacks some of its author's rules. What is checked against one is never more than incomplete. */
  incompleteProfiles?: ReadonlyMap<string, string>;
}

export interface CheckOptions {
  /** Canonical URLs of profiles to check against, besides those that the resource declares. */
  profiles?: readonly string[];
  /** Choose profiles for the resources that claim none, and apply `profiles` to every resource of their type. */
  match?: boolean;
  /** By a resource's path, the profile to use in place of matching; an empty string means none. */
  profilesAt?: Readonly<Record<string, string>>;
  /** Also give each resource's own result. Every warning and notice is then listed, however many there are. */
  resources?: boolean;
  /** Also say which elements and slices each node matched. */
  trace?: boolean;
  /** False where the issues' fixes will not be used, which lets rules leave them out. */
  fixes?: boolean;
}

export interface Report {
  document: FhirDocument;
  /** Undefined unless the input holds a resource of a known type. */
  root?: InstanceNode;
  /** In the order of the text. */
  issues: Issue[];
  /** The profiles that the root was checked against, whether asked for, declared or implied. */
  profiles: string[];
  /** With `resources`: the root, then the resources in it. */
  resources?: ResourceResult[];
  /** With `resources`: the node of each. */
  resourceNodes?: InstanceNode[];
  /** With `trace`. A sliced item has the sliced element first, then its slice. */
  matches?: Map<InstanceNode, ElementMatch[]>;
}

export interface Checker {
  readonly definitions: Definitions;
  readonly terminology: Terminology;
  readonly fhirpath: FhirPathEngine;
  /** For evaluating FHIRPath on a report's nodes. */
  readonly host: FhirPathHost;
  check(input: string | Uint8Array | object, options?: CheckOptions): Report;
}

/** The validator behind the library, the command, the build's QA and the playground. */
export function createChecker(definitions: Definitions, options: CheckerOptions = {}): Checker {
  const compiler = new Compiler(definitions, options);
  const decisions = new Decisions(compiler, options.matchingIndex);
  return {
    definitions,
    terminology: compiler.terminology,
    fhirpath: compiler.fhirpath,
    // Each question gets a new run, because a run keeps every node that it has seen in memory.
    host: {
      resolve: (node) => new Run(compiler).resolve(node),
      memberOf: (node, valueSet) => new Run(compiler).memberOf(node, valueSet),
      inSlice: (node, profile, sliceName) => new Run(compiler).inSlice(node, profile, sliceName),
      conformsTo: (node, profile) => new Run(compiler).conformsTo(node, profile),
    },
    check: (input, asked = {}) =>
      check(isDocument(input) ? input : readDocument(input, definitions), asked, {
        compiler,
        decisions,
        incompleteProfiles: options.incompleteProfiles,
      }),
  };
}

/** What a checker keeps from one document to the next. */
interface CheckerState extends Pick<CheckerOptions, 'incompleteProfiles'> {
  compiler: Compiler;
  decisions: Decisions;
}

function isDocument(input: unknown): input is FhirDocument {
  return typeof (input as Partial<FhirDocument> | null | undefined)?.locate === 'function';
}

function check(
  source: FhirDocument,
  options: CheckOptions,
  { compiler, decisions, incompleteProfiles }: CheckerState,
): Report {
  const { profiles = [], profilesAt, match, trace, fixes } = options;
  const issues = source.problems.map(syntaxIssue);
  if (source.value === undefined) return { document: source, issues, profiles: [] };
  const { root, refusal } = findRoot(source, profiles, compiler);
  if (!root) return { document: source, issues: [...issues, refusal], profiles: [] };

  const run = new Run(compiler, { format: source.format, trace, fixes, listsAll: options.resources });
  const matcher = new Matcher(run, decisions);
  const resources = match || profilesAt || options.resources ? resourcesIn(root) : [];
  const findings = run.validate(root, () => {
    const unassigned = profilesAt ? resources.filter((node) => profilesAt[node.path] === undefined) : resources;
    for (const node of profilesAt ? resources : []) applyRequestedProfiles(node, textsOf(profilesAt?.[node.path]), run);
    if (match) matcher.matchAll(root, unassigned, profiles);
    else applyRequestedProfiles(root, profiles, run);
    if (incompleteProfiles?.size)
      run.afterProfiles((node) => reportIncompleteProfiles(node, incompleteProfiles, run), root);
  });
  for (const issue of issues) issue.path ||= issue.severity === 'fatal' ? '' : root.path;
  for (const finding of findings) {
    issues.push(toIssue(source.format === 'xml' ? finding : withReleaseHint(finding, compiler.definitions), source));
  }
  const report: Report = {
    document: source,
    root,
    issues: matcher.withNotices(
      run.tally.close(issues, root.path),
      source,
      options.resources ? Infinity : LIMITS.issues,
    ),
    profiles: profilesApplied(root, run).map(({ profile }) => profile),
    matches: run.matches,
  };
  if (options.resources) {
    const asked = [...profiles, ...Object.values(profilesAt ?? {})];
    report.resourceNodes = resources.filter((node) => node.rootResource === node);
    report.resources = resourceResults(report.resourceNodes, { document: source, issues: report.issues, asked }, run);
  }
  return report;
}

function syntaxIssue({ rule, severity, message, range, path = '', pointer = [], repair }: SyntaxProblem): Issue {
  const code = Object.values(FORMAT).find(({ id }) => id === rule)?.code ?? 'structure';
  const issue: Issue = { rule, code, severity, message, path, pointer };
  if (range) issue.range = range;
  if (repair) issue.fixes = [{ kind: 'text', ...repair }];
  return issue;
}
