import { expect, it } from 'vitest';
import { errorsOf, observation } from '../../tests/support/validation.js';

const request = { resourceType: 'ServiceRequest', status: 'active', intent: 'order', subject: { display: 'Test' } };

it.each([
  [{ ...request, code: { concept: { text: 'Biopsy' } } }, 'element-unknown', '"concept"', 'R5'],
  [{ resourceType: 'Location', type: { text: 'Ward' } }, 'shape-array', '"type"', 'STU3'],
  [{ resourceType: 'Condition', clinicalStatus: 'active', subject: {} }, 'shape-json-type', '"active"', 'STU3'],
])('says when an element that changed its shape fits another release: %j', (resource, rule, marked, release) => {
  expect(errorsOf(resource)[0]).toMatchObject({ rule, marked, message: expect.stringContaining(`FHIR ${release}:`) });
});

it('judges each entry of a Bundle by itself', () => {
  const resources = [{ resourceType: 'Location', type: { text: 'Ward' } }, observation({ category: { text: 'Lab' } })];
  const entry = resources.map((resource) => ({ resource, request: { method: 'POST', url: resource.resourceType } }));
  const errors = errorsOf({ resourceType: 'Bundle', type: 'batch', entry });
  expect(errors.map(({ path, message }) => [path, message.includes('another FHIR version')])).toEqual([
    ['Bundle.entry[0].resource.type', true],
    ['Bundle.entry[1].resource.category', false],
  ]);
});

it.each([
  [{ type: { text: 'Ward' }, hoursOfOperation: [{ allDay: true }] }, 'shape-array'],
  [{ name: 'Ward', _name: { value: 'Ward' } }, 'element-unknown'],
])('does not blame the release for what no release allows: %j', (elements, rule) => {
  const errors = errorsOf({ resourceType: 'Location', ...elements });
  expect(errors).toMatchObject([{ rule, message: expect.not.stringContaining('version') }]);
});
