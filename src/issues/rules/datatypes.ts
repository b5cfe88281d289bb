import { rule } from '../rule.js';

export const PRIMITIVE = {
  format: rule('primitive-format', 'error', 'value', 'A value does not have the format of its primitive type.'),
  style: rule(
    'primitive-style',
    'warning',
    'value',
    'A value is allowed but unsafe: stray white space, or control characters.',
  ),
};

export const CANONICAL_URL = {
  form: rule('canonical-url', 'error', 'value', "A resource's own canonical `url` is not an absolute URI."),
};

export const ATTACHMENT = {
  size: rule('attachment-size', 'error', 'value', "An Attachment's `size` is not that of its data."),
  hash: rule('attachment-hash', 'error', 'value', "An Attachment's `hash` is not the SHA-1 of its data."),
};

export const DATATYPE = {
  identifierSystem: rule('identifier-system', 'error', 'value', "An Identifier's `system` is not an absolute URI."),
  identifierValue: rule(
    'identifier-value',
    'error',
    'value',
    'An Identifier of the system `urn:ietf:rfc:3986` has a value that is not a full URI.',
  ),
  repeatedLabel: rule(
    'meta-repeated-label',
    'error',
    'duplicate',
    'A security label stands twice in `meta`; for a tag, this is a warning.',
  ),
  sampledData: rule(
    'sampled-data',
    'warning',
    'value',
    "SampledData's `data` is not a series of numbers in whole sets of its dimensions. To disagree with `offsets` is an error.",
  ),
};
