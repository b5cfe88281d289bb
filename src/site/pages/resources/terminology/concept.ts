import type { Scope } from '../../../../guide/addresses/site-map.js';
import { terminologyLabels } from '../../../../i18n/labels.js';
import type { Concept } from '../../../../terminology/terminology.js';
import type { Content } from '../../../html.js';
import { badge, languageOf, markdown, words } from '../inline.js';

const WARNINGS = ['abstract', 'inactive', 'deprecated'] as const;

/** The reasons not to choose a code. */
export function statusBadges(concept: Pick<Concept, (typeof WARNINGS)[number]>, scope: Scope): Content {
  const { status } = terminologyLabels(languageOf(scope));
  return words(
    ...WARNINGS.map((name) => concept[name] && badge(status[name], name === 'abstract' ? 'neutral' : 'warning')),
  );
}

/** A definition is a plain string, but many are written in Markdown. A lone `*` or `<` is more often meant as it is. */
export function conceptDefinition(definition: string | undefined, scope: Scope): Content {
  if (!definition || !/\*\*|\]\(|`|\n/.test(definition)) return definition;
  // HL7's terminology runs `**Label:**` into its text, where Markdown would not see the emphasis end.
  return markdown(definition.replace(/(\*\*[\w ]+:\*\*)(?=\w)/g, '$1 '), scope);
}
