import { CORE_STRUCTURE } from '../../fhir/canonical.js';
import { toOperationOutcome } from '../../validator/outcome.js';
import type { Reporter } from './reporters.js';

const FILE_EXTENSION = `${CORE_STRUCTURE}operationoutcome-file`;

/** One OperationOutcome for one document; for several, a collection Bundle in which each names its file. */
export const outcomeReporter: Reporter = {
  items(report, { file }) {
    const { resourceType, issue } = toOperationOutcome(report);
    return [
      JSON.stringify({ resourceType, extension: [{ url: FILE_EXTENSION, valueString: file }], issue }, undefined, 2),
    ];
  },
  frame: ({ isSingle }) =>
    isSingle
      ? { head: '', separator: '', tail: '\n' }
      : {
          head: '{"resourceType": "Bundle", "type": "collection"',
          opener: ', "entry": [\n',
          separator: ',\n',
          closer: '\n]',
          tail: '}\n',
          wrap: (outcome, index) => `{"fullUrl": "${entryUrl(index)}", "resource": ${outcome}}`,
        },
};

/** An entry needs a full URL. It is counted, not random, so that the same input gives the same output. */
function entryUrl(index: number): string {
  return `urn:uuid:00000000-0000-4000-8000-${String(index).padStart(12, '0')}`;
}
