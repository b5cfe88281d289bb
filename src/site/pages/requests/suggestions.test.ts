import { describe, expect, it } from 'vitest';
import { BASE, CLINIC } from '../../../../tests/fixtures/requests/clinic.js';
import type { Bundle } from '../../../fhir/types.js';
import type { Guide } from '../../../guide/model.js';
import { bundledDefinitions } from '../../../packages/bundled.js';
import { MemoryServer } from '../../../requests/server.js';
import { canRun, suggestRequests, suggestSearch } from './suggestions.js';

const definitions = bundledDefinitions('R4');
const artifacts = CLINIC.map((resource) => ({
  resource,
  issues: [],
  example: { profiles: [], invalidOnPurpose: false },
}));
const guide = { definitions, artifacts, metadata: { canonical: BASE } } as unknown as Guide;
const parameter = (id: string) => definitions.get('SearchParameter', `http://hl7.org/fhir/SearchParameter/${id}`)!;
const operation = (id: string) =>
  definitions.get('OperationDefinition', `http://hl7.org/fhir/OperationDefinition/${id}`)!;

describe('suggested requests', () => {
  it.each([
    ['Patient-identifier', 'Patient?identifier=https://clinic.test/mrn|A\\,1\\|x'],
    ['Patient-name', 'Patient?name=Ejémplo'],
    ['individual-birthdate', 'Patient?birthdate=ge1980-05-17'],
    ['Observation-subject', 'Observation?subject=Patient/ada'],
    ['Procedure-subject', 'Procedure?subject:Patient.identifier=11111111'],
  ])('for %s find an example', (id, expected) => {
    const [first] = suggestRequests(parameter(id), guide);
    expect(first).toBe(expected);
    expect((new MemoryServer(definitions, BASE).answer(first!, CLINIC).body as Bundle).total).toBeGreaterThan(0);
  });

  it('take the values of a combination from one example', () => {
    expect(suggestSearch('Observation', ['patient', 'date'], guide)).toBe(
      'Observation?patient=Patient/ada&date=ge2020-05-01',
    );
  });

  it('take nothing from an example that has an error', () => {
    const faulty = artifacts.map((each) =>
      each.resource.id === 'ada' ? { ...each, issues: [{ severity: 'error' }] } : each,
    );
    expect(suggestSearch('Patient', ['family'], { ...guide, artifacts: faulty } as Guide)).toBe(
      'Patient?family=Sample',
    );
  });

  it('still offer a search when no example has a value', () => {
    expect(suggestRequests(parameter('Device-udi-di'), guide)).toEqual(['Device?udi-di:missing=false']);
  });

  it('are made only for what can be run', () => {
    const others = [operation('Encounter-everything'), parameter('Location-near')];
    expect([operation('Patient-everything'), ...others].map(canRun)).toEqual([true, false, false]);
  });
});
