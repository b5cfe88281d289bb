import { rule } from '../rule.js';

export const LOCK = {
  unreadable: rule('terminology-lock-unreadable', 'error', 'structure', 'The terminology lock cannot be read.'),
  incomplete: rule(
    'terminology-lock-incomplete',
    'information',
    'incomplete',
    'The terminology lock lacks a value set or a code that the guide uses.',
  ),
  release: rule(
    'terminology-release',
    'warning',
    'not-found',
    'A release of SNOMED CT or LOINC that igloo.yaml names cannot be used.',
  ),
  unpublished: rule(
    'terminology-unpublished',
    'information',
    'informational',
    'The site does not carry some of the codes that the build checks.',
  ),
};
