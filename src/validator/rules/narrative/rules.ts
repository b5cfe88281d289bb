import type { Rule } from '../../../issues/issue.js';
import { ruleFamily } from '../../rule-family.js';

const rule = ruleFamily('narrative');

export const NARRATIVE = {
  malformed: rule('malformed', 'error', 'invalid', 'A narrative is not well-formed XML with one `div` at its root.'),
  entity: rule('entity', 'error', 'invalid', 'A narrative has a bare `&`, or an HTML entity that XML does not define.'),
  namespace: rule('namespace', 'error', 'invalid', 'A narrative is not in the XHTML namespace.'),
  element: rule('element', 'error', 'invalid', 'A narrative has an element beyond basic HTML formatting (txt-1).'),
  attribute: rule(
    'attribute',
    'error',
    'invalid',
    'A narrative has an attribute beyond basic HTML formatting (txt-1).',
  ),
  activeContent: rule(
    'active-content',
    'error',
    'invalid',
    'A narrative has a script, form, frame, event handler or script link.',
  ),
  nesting: rule('nesting', 'error', 'invalid', 'A narrative has an element or text where XHTML does not allow it.'),
  empty: rule('empty', 'error', 'invalid', 'A narrative has neither text nor an image (txt-2).'),
  url: rule('url', 'error', 'invalid', 'A link or image in a narrative has a URL that a browser cannot follow.'),
  target: rule(
    'link-target',
    'error',
    'invalid',
    'A link or image in a narrative points at an id that the resource lacks.',
  ),
  duplicateId: rule('duplicate-id', 'warning', 'invalid', 'Two elements of a narrative have the same id.'),
  language: rule('language', 'warning', 'invalid', 'A narrative does not declare the language of its resource.'),
  languageControl: rule(
    'language-control',
    'error',
    'invalid',
    'A narrative’s language sections are not those that a profile asks for.',
  ),
  sourceControl: rule(
    'source-control',
    'error',
    'invalid',
    'Narrative text does not say where it came from, as a profile asks.',
  ),
};

export const NARRATIVE_RULES: readonly Rule[] = Object.values(NARRATIVE);
