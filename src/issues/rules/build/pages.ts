import { rule } from '../../rule.js';

export const PAGE = {
  include: rule(
    'page-include',
    'error',
    'processing',
    'An include is missing, circular or outside the guide, or a fragment selects nothing.',
  ),
  diagram: rule('page-diagram', 'warning', 'processing', 'PlantUML cannot draw a diagram.'),
  unsupported: rule(
    'page-unsupported',
    'warning',
    'processing',
    'A tag, fragment or element is not supported, and has a placeholder; information for an element or a style that only has no effect.',
  ),
  mdx: rule('page-mdx', 'error', 'processing', 'A page’s MDX is faulty.'),
  liquid: rule('page-liquid', 'error', 'processing', 'A page’s Liquid is faulty.'),
  variable: rule('page-variable', 'information', 'not-found', 'A page prints a variable of `site` that has no value.'),
  failed: rule('page-failed', 'error', 'processing', 'A page could not be rendered, and shows the cause in its place.'),
};

export const LINK = {
  broken: rule(
    'link-broken',
    'warning',
    'not-found',
    'A relative link or image leads nowhere, and is shown as plain text; information in a drawing, or if only the IG Publisher makes the file.',
  ),
  anchor: rule('link-anchor', 'warning', 'not-found', "A link's anchor does not exist, and is dropped."),
};
