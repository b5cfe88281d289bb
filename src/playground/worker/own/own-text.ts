// Compiles the text of the definitions editor: FSH, or a definition as JSON or XML.
import type { Definitions } from '../../../fhir/definitions.js';
import { asJson, isResource, type Resource, type StructureDefinition } from '../../../fhir/types.js';
import type { Format } from '../../../formats/document.js';
import { readDocument } from '../../../formats/read.js';
import { lineFrom, skipSpace } from '../../../formats/text-edits.js';
import type { runSushi } from '../../../guide/fsh/sushi.js';
import type { Issue, Range } from '../../../issues/issue.js';
import { FSH } from '../../../issues/rules/build/fsh.js';
import { FORMAT } from '../../../issues/rules/formats.js';
import { isError } from '../../../issues/verdict.js';
import { definitionsIn } from '../../../packages/loose-definitions.js';
import { SnapshotError } from '../../../snapshot/error.js';
import { withSnapshot } from '../../../snapshot/resolve.js';
import { createChecker } from '../../../validator/checker.js';
import { inputIssue } from '../../../validator/findings.js';
import type { OfferedProfile } from '../../setup.js';
import { notify } from '../downloads.js';
import { loadScript } from '../protocol.js';
import { elementRows, type ElementRow } from './element-rows.js';

/** What the URLs of the reader's FSH begin with, unless it sets `^url`. */
const OWN_CANONICAL = 'http://example.org/playground';

const SUSHI_SCRIPT = 'fsh.js';

export interface OwnProfile extends OfferedProfile {
  rows: ElementRow[];
}

interface Surroundings {
  definitions: Definitions;
  loadNames(): void;
  /** Gives the definitions with these resources in front. */
  add(resources: Resource[]): Definitions;
}

interface Compiled {
  format: Format | 'fsh';
  definitions: Definitions;
  issues: Issue[];
  profiles: OwnProfile[];
  /** An error may have cost a rule, so an instance that passes has not passed all that the reader wrote. */
  lacksRules: boolean;
}

export async function compileText(text: string, around: Surroundings): Promise<Compiled> {
  return /^\s*[{[<]/.test(text) ? readDefinition(text, around) : compileFsh(text, around);
}

function readDefinition(text: string, around: Surroundings): Compiled {
  notify({ progress: 'working' });
  const source = readDocument(text, around.definitions);
  const resources = (isResource(source.value) ? definitionsIn(source.value) : []).map(withoutStaleSnapshot);
  const definitions = around.add(resources);
  const { issues } = createChecker(definitions, { allowExampleUrls: true }).check(source, { fixes: false });
  const report = (message: string, range = lineFrom(text, skipSpace(text, 0))): void => {
    if (!issues.some(costsRules))
      issues.push({ ...inputIssue(FORMAT.unrecognised, message), severity: 'error', range });
  };
  if (resources.length === 0)
    report('This is not a definition. Write a StructureDefinition, ValueSet or CodeSystem with a `url`.');
  const profiles = resources.flatMap((resource) => {
    const profile = describeProfile(resource, definitions);
    if (!(profile instanceof SnapshotError)) return profile ?? [];
    report(profile.message, source.locate(['differential', 'element', profile.index ?? -1], 'value'));
    return [];
  });
  const shown = issues.filter(({ source: rule }) => rule?.constraintKey !== 'dom-6');
  return { format: source.format ?? 'json', definitions, issues: shown, profiles, lacksRules: issues.some(costsRules) };
}

/** A missing `status` or the like is an error, but changes nothing about what the definition demands. */
function costsRules(issue: Issue): boolean {
  return isError(issue) && !(issue.rule === 'cardinality-min' && issue.pointer.length === 0);
}

/** The reader edits the differential, which a pasted snapshot would overrule. */
function withoutStaleSnapshot(resource: Resource): Resource {
  const { snapshot, ...rest } = asJson(resource);
  return snapshot && rest.differential ? { ...rest, resourceType: resource.resourceType } : resource;
}

async function compileFsh(text: string, around: Surroundings): Promise<Compiled> {
  const address = new URL(SUSHI_SCRIPT, import.meta.url).href;
  const sushi = await loadScript<{ runSushi: typeof runSushi }>(SUSHI_SCRIPT, import(address));
  around.loadNames();
  notify({ progress: 'working' });
  const { fhirVersion } = around.definitions;
  const identity = {
    canonical: OWN_CANONICAL,
    id: 'playground',
    name: 'Playground',
    version: '0.0.0',
    status: 'draft',
  };
  const input = { files: [{ name: 'definitions.fsh', text }], settings: { ...identity, fhirVersion, options: {} } };
  const { resources, messages } = sushi.runSushi(input, around.definitions);
  const issueAt = (severity: Issue['severity'], message: string, line?: number): Issue => ({
    ...inputIssue(severity === 'error' ? FSH.error : FSH.warning, message),
    severity,
    range: rangeOfLine(text, line ?? 1),
  });
  const issues = messages.map(({ severity, message, place }) => issueAt(severity, message, place?.line));
  const definitions = around.add(resources.flatMap(({ resource }) => definitionsIn(resource)));
  const profiles = resources.flatMap(({ resource, place }) => {
    if (definitionsIn(resource).length === 0) {
      issues.push(issueAt('information', 'This instance is not a definition, so it is not used.', place.line));
    }
    const profile = describeProfile(resource, definitions);
    if (!(profile instanceof SnapshotError)) return profile ?? [];
    issues.push(issueAt('error', profile.message, place.line));
    return [];
  });
  return { format: 'fsh', definitions, issues, profiles, lacksRules: issues.some(isError) };
}

function rangeOfLine(text: string, line: number): Range {
  const start = text.split('\n', line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  return lineFrom(text, skipSpace(text, start));
}

function describeProfile(resource: Resource, definitions: Definitions): OwnProfile | SnapshotError | undefined {
  if (resource.resourceType !== 'StructureDefinition') return undefined;
  try {
    const structure = withSnapshot(resource as StructureDefinition, definitions);
    const { url, title, name, type } = structure;
    return { url, title: String(title ?? name ?? url), type, rows: elementRows(structure) };
  } catch (error) {
    if (error instanceof SnapshotError) return error;
    throw error;
  }
}
