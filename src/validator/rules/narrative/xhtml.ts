// https://hl7.org/fhir/narrative.html
import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { closest } from '../../../fhir/suggest.js';
import { NARRATIVE } from '../../../issues/rules/narrative.js';
import { sameLanguage } from '../../../terminology/language-tags.js';
import type { Check, RuleContext } from '../../context.js';
import { didYouMean, quote } from '../../../issues/wording.js';
import { entityFaults } from './entities.js';
import { hasTarget } from './link-targets.js';
import { Markup } from './markup.js';

/** All the rules for a narrative's `div`, among them the invariants txt-1 and txt-2. */
export const checkXhtml: Check = (div, context) => {
  if (typeof div.value !== 'string') return;
  const markup = new Markup(div.value);
  for (const { rule, message } of markup.faults.values()) context.report(rule, div, message);
  if (!markup.isWellFormed) return;
  for (const message of entityFaults(div.value)) context.report(NARRATIVE.entity, div, message);
  for (const id of markup.targets) {
    if (markup.anchors.has(id) || hasTarget(div, id)) continue;
    const message = `The narrative points at ${quote(`#${id}`)}, but no element, anchor or contained resource has that id.`;
    context.report(NARRATIVE.target, div, `${message} Add the id, or remove the link.`);
  }
  if (div.parent?.json?.extension) checkTextLinks(div.parent, markup, context);
  checkLanguage(div, markup, context);
};

/** The `textLink` extension ties a part of the narrative, by its id, to the data that it shows. */
function checkTextLinks(narrative: InstanceNode, { anchors }: Markup, context: RuleContext): void {
  for (const link of narrative.extensions(`${CORE_STRUCTURE}textLink`)) {
    for (const id of link.extensions('htmlid').flatMap((part) => part.all('value'))) {
      if (typeof id.value !== 'string' || anchors.has(id.value)) continue;
      context.report(
        NARRATIVE.target,
        id,
        `No element of the narrative has the id ${quote(id.value)}.${didYouMean(closest(id.value, anchors))}`,
      );
    }
  }
}

function checkLanguage(div: InstanceNode, markup: Markup, context: RuleContext): void {
  const resource = div.parent?.parent;
  const language = resource?.type.kind === 'resource' ? resource.json?.language : undefined;
  if (typeof language !== 'string' || markup.hasLanguageSections) return;
  const other = markup.languages.find((stated) => !sameLanguage(stated, language));
  if (other === undefined && markup.languages.length > 0) return;
  const found = other === undefined ? 'does not say so' : `says ${quote(other)}`;
  const attributes = quote(`lang="${language}" xml:lang="${language}"`);
  const message = `The resource's language is ${quote(language)}, but its narrative ${found}. Put ${attributes} on the \`div\`.`;
  context.report(NARRATIVE.language, div, message);
}
