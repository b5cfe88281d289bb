import type { FhirRelease } from '../../src/fhir/release.js';
import { memorySource } from '../../src/fhir/source.js';
import type { Resource, StructureDefinition } from '../../src/fhir/types.js';
import { bundledDefinitions } from '../../src/packages/bundled.js';
import { createChecker, type Checker, type ValidatorOptions } from '../../src/validator/checker.js';
import type { Issue } from '../../src/issues/issue.js';

export const CORE = 'http://hl7.org/fhir/StructureDefinition/';
export const TEST = 'http://example.org/fhir/';

/** A differential's elements by id. */
type Elements = Record<string, object>;

export interface Setup extends ValidatorOptions {
  release?: FhirRelease;
  definitions?: object[];
  missingDependencies?: string[];
  profiles?: string[];
}

export function profile(name: string, type: string, elements: Elements, more: object = {}): StructureDefinition {
  const element = Object.entries(elements).map(([id, stated]) => {
    const sliceName = /:([^.]+)$/.exec(id)?.[1];
    return { id, path: id.replace(/:[^.]+/g, ''), ...(sliceName && { sliceName }), ...stated };
  });
  const kind = bundledDefinitions('R4').type(type)?.kind ?? 'resource';
  const identity = { resourceType: 'StructureDefinition', url: TEST + name, name, status: 'draft', kind } as const;
  return {
    ...identity,
    abstract: false,
    type,
    baseDefinition: CORE + type,
    derivation: 'constraint',
    differential: { element },
    ...more,
  };
}

/** The part of an element that slices it by one discriminator. */
export const slicedBy = (type: string, path: string, more: object = {}) => ({
  slicing: { discriminator: [{ type, path }], rules: 'open', ...more },
});

export function extension(
  name: string,
  context: string | object,
  elements: Elements,
  more: object = {},
): StructureDefinition {
  const contexts = [typeof context === 'string' ? { type: 'element', expression: context } : context];
  return profile(
    name,
    'Extension',
    { ...elements, 'Extension.url': { fixedUri: TEST + name } },
    { context: contexts, ...more },
  );
}

const coreCheckers = new Map<FhirRelease, Checker>();

export function checkerFor({
  release = 'R4',
  definitions,
  missingDependencies,
  allowUnknownExtensions,
}: Setup = {}): Checker {
  if (!definitions && !missingDependencies && !allowUnknownExtensions) {
    if (!coreCheckers.has(release)) coreCheckers.set(release, createChecker(bundledDefinitions(release)));
    return coreCheckers.get(release)!;
  }
  const local = memorySource({ name: 'test', origin: 'local' }, (definitions ?? []) as Resource[]);
  return createChecker(bundledDefinitions(release).with([local], { missingDependencies }), { allowUnknownExtensions });
}

/** An issue, with the text that it underlines. */
export type Marked = Issue & { marked?: string };

export function issuesOf(input: object | string, setup: Setup = {}): Marked[] {
  const text = typeof input === 'string' ? input : JSON.stringify(input, null, 2);
  const { issues } = checkerFor(setup).check(text, { profiles: setup.profiles });
  return issues.map((issue) => ({ ...issue, marked: issue.range && text.slice(issue.range.start, issue.range.end) }));
}

export function errorsOf(input: object | string, setup: Setup = {}): Marked[] {
  return issuesOf(input, setup).filter(({ severity }) => severity === 'error' || severity === 'fatal');
}

/** Each error as `rule path`. */
export function faultsOf(input: object | string, setup: Setup = {}): string[] {
  return errorsOf(input, setup).map(({ rule, path }) => `${rule} ${path}`);
}

/** Checks against the first profile, with the others at hand. */
export function against(first: StructureDefinition, ...others: object[]): Setup {
  return { definitions: [first, ...others], profiles: [first.url] };
}

export const patient = (elements: object = {}) => ({ resourceType: 'Patient', ...elements });

export const observation = (elements: object = {}) => ({
  resourceType: 'Observation',
  status: 'final',
  code: { text: 'Test' },
  ...elements,
});

/** Entries get a RESTful `fullUrl` from their type and id. */
export function bundle(type: string, resources: { resourceType: string; id?: string }[], more: object = {}) {
  const entry = resources.map((resource) => ({ fullUrl: `${TEST}${resource.resourceType}/${resource.id}`, resource }));
  return { resourceType: 'Bundle', type, ...more, entry };
}
