import { rule } from '../rule.js';

export const BUNDLE = {
  fullUrlMissing: rule(
    'bundle-full-url-missing',
    'error',
    'required',
    'An entry has no `fullUrl`, outside a transaction or batch.',
  ),
  fullUrl: rule(
    'bundle-full-url',
    'error',
    'value',
    "An entry's `fullUrl` is not absolute, or disagrees with the type and id of its resource.",
  ),
  signature: rule(
    'bundle-signature-unchecked',
    'unchecked-advisory',
    'not-supported',
    "A Bundle's signature is not verified.",
  ),
  link: rule(
    'bundle-link',
    'error',
    'invalid',
    'A Bundle repeats a link, or has paging links though it is not a search result or history.',
  ),
};

export const BUNDLE_DOCUMENT = {
  first: rule(
    'bundle-first-entry',
    'error',
    'invariant',
    'A document does not start with a Composition (`bdl-11`), or a message with a MessageHeader (`bdl-12`).',
  ),
  date: rule('bundle-document-date', 'error', 'required', 'A STU3 document has no `meta.lastUpdated`.'),
  missing: rule(
    'bundle-missing-resource',
    'error',
    'not-found',
    'A document or message lacks a resource that its Composition or MessageHeader refers to, or that a reference was meant for.',
  ),
  unreachable: rule(
    'bundle-unreachable',
    'error',
    'invalid',
    "No chain of references ties an entry to a document's Composition. In a message, this is a warning.",
  ),
};

export const BUNDLE_SEARCH = {
  entry: rule(
    'bundle-search-entry',
    'error',
    'invalid',
    'An entry of a search result has no resource, no id, or a type that its search mode or the search rules out.',
  ),
  self: rule(
    'bundle-search-self',
    'warning',
    'invalid',
    'A search result has no `self` link to say which search was run.',
  ),
};

export const BUNDLE_REQUEST = {
  response: rule(
    'bundle-response',
    'warning',
    'invalid',
    "A response's `status` does not start with an HTTP code, or its `outcome` is not an OperationOutcome. For a Bundle's `issues`, that is an error.",
  ),
  mismatch: rule(
    'bundle-request',
    'warning',
    'invalid',
    "A transaction or batch entry's request does not fit its resource, so a server will refuse it.",
  ),
};
