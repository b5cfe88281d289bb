// To add a language, translate a copy of `es/` and list it in both tables, under its BCP 47 code. The tables are apart
// so that the playground's bundle can leave out the labels of pages.
import * as de from './de/index.js';
import * as en from './en/index.js';
import * as es from './es/index.js';
import * as fr from './fr/index.js';
import * as pt from './pt/index.js';

export type PageLabels = typeof en.pages;
export type BrowserLabels = typeof en.browser;

export const PAGE_LABELS: Languages<PageLabels> = {
  en: en.pages,
  de: de.pages,
  es: es.pages,
  fr: fr.pages,
  pt: pt.pages,
};
export const BROWSER_LABELS: Languages<BrowserLabels> = {
  en: en.browser,
  de: de.browser,
  es: es.browser,
  fr: fr.browser,
  pt: pt.browser,
};

type Languages<Labels> = { en: Labels } & Record<string, Labels>;

/** The labels for a BCP 47 tag, by its primary language. A language that has none gets English. */
export function labelsFor<Labels>(languages: Languages<Labels>, tag: string): Labels {
  const [primary = ''] = tag.toLowerCase().split('-');
  return (Object.hasOwn(languages, primary) && languages[primary]) || languages.en;
}
