// https://hl7.org/fhir/extensions/StructureDefinition-narrative-language-control.html and its sibling for sources
import { parseXml, XmlElement, XmlText } from '@rgrove/parse-xml';
import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import { findExtension } from '../../../fhir/element.js';
import type { ElementDefinition } from '../../../fhir/types.js';
import { NARRATIVE } from '../../../issues/rules/narrative.js';
import type { Check } from '../../context.js';
import type { RuleSource } from '../../../issues/issue.js';
import { quote, quoteList } from '../../../issues/wording.js';

const LANGUAGE_CONTROL = `${CORE_STRUCTURE}narrative-language-control`;
const SOURCE_CLASS = /(^|\s)(boilerplate|generated|original)(\s|$)/;

/** What a profile asks of a Narrative through the `narrative-language-control` and `narrative-source-control` extensions. */
export function narrativeControlCheck(element: ElementDefinition, source: RuleSource): Check | undefined {
  const wanted = (element.extension ?? []).flatMap(
    ({ url, valueCode }) => (url === LANGUAGE_CONTROL && valueCode) || [],
  );
  const sourceControl = findExtension(element, 'narrative-source-control')?.valueCode;
  if (wanted.length === 0 && sourceControl === undefined) return undefined;
  const severity = sourceControl === 'warning' || sourceControl === 'information' ? sourceControl : 'error';
  return (narrative, context) => {
    const div = parseDiv(narrative.text('div'));
    if (!div) return;
    for (const message of languageFaults(div, wanted, narrative.resource.text('language'))) {
      context.report(NARRATIVE.languageControl, narrative, message, { source });
    }
    const [text] = sourceControl === undefined ? [] : unsourcedTexts(div);
    if (text === undefined) return;
    const message = `The profile asks that all narrative text say where it came from, but ${quote(text)} does not. Put it in an element of class \`boilerplate\`, \`generated\` or \`original\`.`;
    context.report(NARRATIVE.sourceControl, narrative, message, { source, severity });
  };
}

function parseDiv(xhtml: string | undefined): XmlElement | undefined {
  try {
    return parseXml(xhtml ?? '', { ignoreUndefinedEntities: true }).root ?? undefined;
  } catch {
    // The check on the `div` itself says what is wrong.
    return undefined;
  }
}

function languageFaults(div: XmlElement, wanted: string[], resourceLanguage: string | undefined): string[] {
  const sections = div.children.flatMap((child) =>
    child instanceof XmlElement && child.name === 'div'
      ? (child.attributes['xml:lang'] ?? child.attributes.lang ?? [])
      : [],
  );
  const has = `it has ${sections.length > 0 ? `sections for ${quoteList(sections, 'and')}` : 'none'}`;
  return wanted.flatMap((control) => {
    if (control === '_no')
      return sections.length > 0 ? `The profile forbids language sections in the narrative, but ${has}.` : [];
    if (control === '_yes') {
      return sections.length > 0
        ? []
        : `The profile requires language sections in the narrative, but ${has}. Put the text in a \`<div xml:lang="…">\`.`;
    }
    const language = control === '_resource' ? resourceLanguage : control;
    if (language === undefined) {
      return "The profile requires a narrative section in the resource's language, but the resource has no `language`.";
    }
    const isMet = sections.some((section) => `${section}-`.toLowerCase().startsWith(`${language}-`.toLowerCase()));
    return isMet ? [] : `The profile requires a narrative section in ${quote(language)}, but ${has}.`;
  });
}

function unsourcedTexts(element: XmlElement): string[] {
  if (SOURCE_CLASS.test(element.attributes.class ?? '')) return [];
  return element.children.flatMap((child) => {
    if (child instanceof XmlElement) return unsourcedTexts(child);
    return (child instanceof XmlText && child.text.trim()) || [];
  });
}
