import { CORE_STRUCTURE } from '../../fhir/canonical.js';
import { verdictOfRun, type Counts } from '../../report/counts.js';
import { printableJson } from '../terminal.js';
import { toOperationOutcome, verdictMeta } from '../../validator/outcome.js';
import type { Reporter } from './reporters.js';

const FILE_EXTENSION = `${CORE_STRUCTURE}operationoutcome-file`;

/** One OperationOutcome for one document; for several, a collection Bundle in which each names its file. */
export const outcomeReporter: Reporter = {
  items(report, { file, verdict }) {
    const { resourceType, issue } = toOperationOutcome(report);
    const extension = [{ url: FILE_EXTENSION, valueString: file }];
    return [printableJson({ resourceType, meta: verdictMeta(verdict), extension, issue }, 2)];
  },
  frame: ({ isSingle }) =>
    isSingle
      ? { head: '', separator: '', tail: () => '\n' }
      : {
          head: '{"resourceType": "Bundle", "type": "collection"',
          opener: ', "entry": [\n',
          separator: ',\n',
          closer: '\n]',
          tail: (counts) => `${bundleMeta(counts)}}\n`,
          wrap: (outcome, index) => `{"fullUrl": "${entryUrl(index)}", "resource": ${outcome}}`,
        },
};

/**
 * The Bundle's `meta` with the run's verdict, written last because it is known only then. Empty if there was no input.
 */
function bundleMeta(counts: Counts): string {
  return counts.resources + counts.skipped > 0 ? `, "meta": ${JSON.stringify(verdictMeta(verdictOfRun(counts)))}` : '';
}

/** A Bundle entry's `fullUrl`. It is made from the index, not at random, so the same input gives the same output. */
function entryUrl(index: number): string {
  return `urn:uuid:00000000-0000-4000-8000-${String(index).padStart(12, '0')}`;
}
