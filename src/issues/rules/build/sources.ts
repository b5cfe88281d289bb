import { rule } from '../../rule.js';

export const SOURCE = {
  unreadable: rule(
    'source-unreadable',
    'error',
    'processing',
    'A file cannot be read or parsed, or lies outside the guide. The rest is built.',
  ),
  encoding: rule(
    'source-encoding',
    'warning',
    'processing',
    'A text file is not Unicode, and was read as Windows-1252.',
  ),
  unsupported: rule(
    'source-unsupported',
    'warning',
    'processing',
    "A resource or a guide's pages are in a format that Igloo does not read; information for NDJSON, an archive, or a file in a folder that is not only for resources.",
  ),
  missing: rule(
    'source-missing',
    'error',
    'processing',
    'The guide lists a page or resource that does not exist; a warning for an intro without an artifact, or an empty guide.',
  ),
  duplicate: rule(
    'source-duplicate',
    'error',
    'processing',
    'Two resources have one id or URL; a warning for two pages or files with one name.',
  ),
  setting: rule(
    'source-setting',
    'warning',
    'processing',
    'A setting is missing, misspelt, repeated or of the wrong shape, or a subfolder of resources is not read; information for a page that is not listed, or a parameter that has no effect.',
  ),
  id: rule('source-id', 'warning', 'processing', 'An id is missing, or cannot be used in a file name.'),
  fhirVersion: rule('source-fhir-version', 'information', 'processing', 'An R6 ballot is built on R5.'),
};

export const SUPPRESSION = {
  reason: rule('suppression-reason', 'warning', 'business-rule', 'A suppression has no reason.'),
};
