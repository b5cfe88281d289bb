import { rule } from '../rule.js';

export const PROFILE = {
  notFound: rule(
    'profile-not-found',
    'error',
    'not-found',
    'A profile that the caller asked for is not loaded, or is unusable.',
  ),
  unchecked: rule(
    'profile-unchecked',
    'unchecked-warning',
    'not-found',
    'A profile that the instance or another profile names is not loaded, or is unusable.',
  ),
  otherVersion: rule(
    'profile-other-version',
    'information',
    'informational',
    'A claimed version of a profile was checked with a copy that states no version, or that stands in for it.',
  ),
  elementUnchecked: rule(
    'profile-element-unchecked',
    'unchecked-warning',
    'processing',
    'One element of a profile is faulty, so its rules were not checked. The rest of the profile was.',
  ),
  misshapen: rule(
    'definition-misshapen',
    'unchecked-warning',
    'exception',
    'A check could not be run, because a definition that it reads has the wrong shape.',
  ),
  wrongType: rule(
    'profile-wrong-type',
    'error',
    'invalid',
    'A profile is for another type than the one that it is applied to.',
  ),
  implied: rule(
    'profile-implied',
    'information',
    'informational',
    "An Observation's code makes it a vital sign, and it does not meet FHIR's profile for that.",
  ),
};

export const TYPE = {
  notAllowed: rule(
    'type-not-allowed',
    'error',
    'structure',
    'A choice or a nested resource has a type that a profile does not allow.',
  ),
  noProfile: rule(
    'type-no-profile',
    'error',
    'structure',
    'An element meets none of the profiles that its type lists.',
  ),
};

export const FIXED_VALUE = {
  fixed: rule('value-fixed', 'error', 'value', 'An element differs from the value that a profile fixes.'),
  pattern: rule('value-pattern', 'error', 'value', "An element lacks something that a profile's pattern states."),
};

export const VALUE_RANGE = {
  range: rule(
    'value-range',
    'error',
    'value',
    "A number, date, time or quantity is outside a profile's minimum or maximum.",
  ),
  unit: rule(
    'value-range-unit',
    'error',
    'value',
    "A quantity's UCUM unit measures something else than a profile's minimum or maximum.",
  ),
  unchecked: rule(
    'value-range-unchecked',
    'unchecked-warning',
    'incomplete',
    "A value cannot be compared with a profile's minimum or maximum.",
  ),
};

export const VALUE_LIMIT = {
  length: rule('value-length', 'error', 'value', 'A value is longer or shorter than a profile allows.'),
  regex: rule('value-regex', 'error', 'value', "A value does not match a profile's regular expression."),
  regexUnusable: rule(
    'value-regex-unusable',
    'unchecked-warning',
    'processing',
    "A profile's regular expression cannot be used.",
  ),
  decimalPlaces: rule('value-decimal-places', 'error', 'value', 'A decimal has more places than a profile allows.'),
  size: rule('value-size', 'error', 'too-long', 'Binary data is larger than a profile allows.'),
  mimeType: rule(
    'value-mime-type',
    'error',
    'value',
    'An Attachment has a content type that a profile does not allow.',
  ),
  required: rule(
    'value-required',
    'error',
    'required',
    'A primitive has only extensions where a profile wants a value, or the reverse.',
  ),
};
