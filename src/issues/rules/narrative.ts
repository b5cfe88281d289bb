import { rule } from '../rule.js';

export const NARRATIVE = {
  malformed: rule(
    'narrative-malformed',
    'error',
    'invalid',
    'A narrative is not well-formed XML with one `div` at its root.',
  ),
  entity: rule(
    'narrative-entity',
    'error',
    'invalid',
    'A narrative has a bare `&`, an HTML entity that XML does not define, or a reference to a control character.',
  ),
  namespace: rule('narrative-namespace', 'error', 'invalid', 'A narrative is not in the XHTML namespace.'),
  element: rule(
    'narrative-element',
    'error',
    'invalid',
    'A narrative has an element beyond basic HTML formatting (txt-1).',
  ),
  attribute: rule(
    'narrative-attribute',
    'error',
    'invalid',
    'A narrative has an attribute beyond basic HTML formatting (txt-1).',
  ),
  activeContent: rule(
    'narrative-active-content',
    'error',
    'invalid',
    'A narrative has a script, form, frame, event handler or script link.',
  ),
  nesting: rule(
    'narrative-nesting',
    'error',
    'invalid',
    'A narrative has an element or text where XHTML does not allow it.',
  ),
  empty: rule('narrative-empty', 'error', 'invalid', 'A narrative has neither text nor an image (txt-2).'),
  url: rule(
    'narrative-url',
    'error',
    'invalid',
    'A link or image in a narrative has a URL that a browser cannot follow.',
  ),
  target: rule(
    'narrative-link-target',
    'error',
    'invalid',
    'A link or image in a narrative points at an id that the resource lacks.',
  ),
  duplicateId: rule('narrative-duplicate-id', 'warning', 'invalid', 'Two elements of a narrative have the same id.'),
  language: rule(
    'narrative-language',
    'warning',
    'invalid',
    'A narrative does not declare the language of its resource.',
  ),
  languageControl: rule(
    'narrative-language-control',
    'error',
    'invalid',
    'A narrative’s language sections are not those that a profile asks for.',
  ),
  sourceControl: rule(
    'narrative-source-control',
    'error',
    'invalid',
    'Narrative text does not say where it came from, as a profile asks.',
  ),
};
