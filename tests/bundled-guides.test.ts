import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import type { Bundle } from '../src/fhir/types.js';
import { loadProject } from '../src/guide/load.js';
import type { Artifact } from '../src/guide/model.js';
import { strictFailures } from '../src/guide/checks/qa.js';
import { MemoryServer } from '../src/requests/server.js';

/** The one error that each invalid example is there to show. */
const MISTAKES: Record<string, Record<string, string>> = {
  cardio: {
    'Observation-stenosis-as-text': 'type-not-allowed Observation.value.ofType(string)',
    'Procedure-grade-between-two': 'binding-required Procedure.extension[1].value.ofType(CodeableConcept)',
    'Procedure-no-main-reason': 'slice-missing Procedure',
    'Procedure-no-perfusionist': 'slice-missing Procedure',
    'Procedure-performed-as-period': 'type-not-allowed Procedure.performed.ofType(Period)',
    'Procedure-reworded-display': 'value-pattern Procedure.code.coding[0].display',
    'Procedure-snomed-system-for-type': 'binding-required Procedure.code',
  },
  'cl-core': {
    'Practitioner-commune-not-coded': 'slice-missing Practitioner.address[0].city',
    'Practitioner-day-first-birth-date': 'primitive-format Practitioner.birthDate',
    'Practitioner-region-abbreviated':
      'code-unknown Practitioner.address[0].state.extension[0].value.ofType(CodeableConcept).coding[0].code',
    'Practitioner-run-not-official': 'slice-missing Practitioner',
  },
  ecmo: {
    'Practitioner-no-identifier': 'cardinality-min Practitioner',
    'Practitioner-no-legal-name': 'slice-missing Practitioner',
    'Practitioner-second-surname-on-name': 'extension-context Practitioner.name[0].extension[0]',
  },
  mamatoto: {
    'Procedure-coding-without-display': 'cardinality-min Procedure.code.coding[0]',
    'Procedure-misspelt-status': 'binding-required Procedure.status',
    'Procedure-no-identifier': 'cardinality-min Procedure',
    'Procedure-performed-as-period': 'type-not-allowed Procedure.performed.ofType(Period)',
    'Procedure-subject-by-name': 'cardinality-min Procedure.subject',
    'Procedure-time-without-zone': 'primitive-format Procedure.performed.ofType(dateTime)',
  },
  'minsal-surgery': {
    'Patient-rut-como-numero': 'shape-json-type Patient.identifier[0].value',
    'Procedure-estado-traducido': 'binding-required Procedure.status',
    'Procedure-fecha-sin-periodo': 'type-not-allowed Procedure.performed.ofType(dateTime)',
    'Procedure-paciente-no-contenido': 'contained-not-found Procedure.subject.reference',
  },
  'patient-everything': {
    'Bundle-no-self-link': 'invariant-failed Bundle',
    'Bundle-relative-full-url': 'bundle-full-url Bundle.entry[0].fullUrl',
    'Parameters-since-without-zone': 'primitive-format Parameters.parameter[0].value.ofType(instant)',
  },
  'sil-hie': {
    'Encounter-display-only': 'cardinality-min Encounter.subject',
    'Encounter-logical-reference': 'cardinality-min Encounter.serviceProvider',
    'Encounter-wrong-target': 'reference-target-type Encounter.serviceProvider',
  },
};

const project = await loadProject(fileURLToPath(new URL('..', import.meta.url)));

function errorsOf({ issues }: Artifact) {
  return issues
    .filter(({ severity }) => severity === 'error' || severity === 'fatal')
    .map(({ rule, path }) => `${rule} ${path}`);
}

it('bundles seven guides, which pass a strict build', () => {
  expect(project.guides.map(({ id }) => id).sort()).toEqual(Object.keys(MISTAKES));
  expect(strictFailures(project)).toEqual([]);
});

describe.each(project.guides)('$id', (guide) => {
  const examples = (invalid: boolean) => guide.artifacts.filter(({ example }) => example?.invalidOnPurpose === invalid);

  it('has valid examples', () => {
    expect(examples(false).length).toBeGreaterThan(1);
    expect(examples(false).flatMap(errorsOf)).toEqual([]);
  });

  it('has invalid examples that each make their one mistake', () => {
    const found = examples(true).map((example) => [example.slug, errorsOf(example).join(' and ')]);
    expect(Object.fromEntries(found)).toEqual(MISTAKES[guide.id]);
  });

  it('suppresses nothing but the slicing that was published unworkable', () => {
    const suppressed = guide.findings.filter((finding) => finding.suppressed !== undefined);
    expect(suppressed.filter(({ rule }) => rule !== 'profile-slicing' && rule !== 'slice-unworkable')).toEqual([]);
  });

  it('says on every page that it is not the official publication, and links to its source', () => {
    expect(guide.pages.length).toBeGreaterThan(0);
    for (const { source } of guide.pages) {
      expect(readFileSync(`${project.root}/${source.file}`, 'utf8')).toMatch(
        /(independent re-expression|reexpresión independiente).*\]\(https:/,
      );
    }
  });
});

describe('the requests in the pages find what the pages say', () => {
  function found(id: string, request: string) {
    const { artifacts, definitions } = project.guides.find((guide) => guide.id === id)!;
    const examples = artifacts
      .filter(({ example }) => example?.invalidOnPurpose === false)
      .map(({ resource }) => resource);
    const response = new MemoryServer(definitions, 'https://server.example').answer(request, examples);
    expect(response.status).toBe(200);
    return (response.body as Bundle).entry?.map(({ resource }) => resource?.id).sort() ?? [];
  }

  it('in minsal-surgery', () => {
    const profile = '&_profile=http://cens.cl/fhir/StructureDefinition/hospitaldigital-interQuirurgicas';
    const of = (rut: string, more = profile) =>
      found('minsal-surgery', `Procedure?subject:Patient.identifier=${rut}${more}`);
    expect(of('12434844')).toEqual(['colecistectomia']);
    expect(of('12434844', '')).toEqual(['colecistectomia', 'electrocardiograma']);
    expect(of('1111111')).toEqual(['apendicectomia', 'hernioplastia']);
    expect(of('1111111-4')).toEqual([]);
  });

  it('in patient-everything', () => {
    const record = (query: string) => found('patient-everything', `Patient/ada/$everything${query}`).join(' ');
    expect(record('')).toBe(
      'ada ada-2023 ada-2024 ada-diabetes ada-hba1c-2023 ada-hba1c-2024 ada-letter ada-letter-text ada-metformin clinic gp lab lab metformin',
    );
    expect(record('?start=2024-01-01')).toContain('ada-2024');
    expect(record('?start=2024-01-01')).not.toContain('2023');
    expect(record('?_since=2024-06-01T00:00:00Z')).toContain('ada-hba1c-2023');
    expect(record('?_since=2024-06-01T00:00:00Z')).not.toContain('2024');
  });
});
