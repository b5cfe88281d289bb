import { rule } from '../rule.js';

export const EXTENSION = {
  content: rule(
    'extension-content',
    'error',
    'invariant',
    'An extension has both a value and nested extensions, or neither (`ext-1`).',
  ),
  url: rule(
    'extension-url',
    'error',
    'value',
    "An extension's `url` is not absolute, names a version, or is not that of an extension.",
  ),
  unknown: rule('extension-unknown', 'error', 'extension', 'Nothing that is loaded defines an extension.'),
  unchecked: rule(
    'extension-unchecked',
    'unchecked-warning',
    'extension',
    "An extension's definition is not at hand, but may be in a missing package, or unknown extensions are allowed.",
  ),
  otherVersion: rule(
    'extension-other-version',
    'unchecked-warning',
    'extension',
    'An extension breaks the bundled definition, but a guide depends on another version of that package, which is not loaded.',
  ),
  example: rule(
    'extension-example',
    'unchecked-advisory',
    'extension',
    'Nothing defines an extension, which is accepted because example URLs are allowed. If a similar URL is defined, this is a warning.',
  ),
  part: rule(
    'extension-unknown-part',
    'error',
    'extension',
    'A complex extension has a nested extension that its definition lacks.',
  ),
  modifier: rule(
    'extension-modifier',
    'error',
    'extension',
    'A modifier extension stands in `extension`, or an ordinary one in `modifierExtension`.',
  ),
  repeated: rule(
    'extension-repeated',
    'warning',
    'extension',
    'An extension stands more often on one element than its definition allows.',
  ),
};

export const EXTENSION_CONTEXT = {
  context: rule(
    'extension-context',
    'error',
    'extension',
    'An extension stands where its definition does not allow it.',
  ),
  unchecked: rule(
    'extension-context-unchecked',
    'unchecked',
    'incomplete',
    "An extension's context cannot be evaluated.",
  ),
};

export const CROSS_VERSION = {
  invalid: rule(
    'extension-cross-version',
    'error',
    'extension',
    'A cross-version extension names no element of that FHIR version, or has a value of the wrong type.',
  ),
  unchecked: rule(
    'extension-cross-version-unchecked',
    'unchecked',
    'incomplete',
    'A cross-version extension is from a FHIR version that Igloo does not have, or nests a recursive element more than twice.',
  ),
};

export const NARRATIVE_LINK = {
  broken: rule(
    'extension-narrative-link',
    'error',
    'not-found',
    'A `textLink` or `narrativeLink` extension leads to nothing in the instance, or has a selector that is not FHIRPath.',
  ),
};
