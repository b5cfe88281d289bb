import { BROWSER_LABELS, labelsFor, PAGE_LABELS, type BrowserLabels, type PageLabels } from './languages.js';

export type ChangeLabels = PageLabels['changes'];
export type StructureLabels = PageLabels['structure'];

const pages = (language: string): PageLabels => labelsFor(PAGE_LABELS, language);
const browser = (language: string): BrowserLabels => labelsFor(BROWSER_LABELS, language);

export const siteLabels = (language: string): PageLabels['site'] => pages(language).site;
export const artifactLabels = (language: string): PageLabels['artifact'] => pages(language).artifact;
export const changeLabels = (language: string): ChangeLabels => pages(language).changes;
export const structureLabels = (language: string): PageLabels['structure'] => pages(language).structure;
export const resourceLabels = (language: string): PageLabels['resource'] => pages(language).resource;
export const apiLabels = (language: string): PageLabels['api'] => pages(language).api;
export const includeLabels = (language: string): PageLabels['include'] => pages(language).include;
export const instanceLabels = (language: string): PageLabels['instance'] => pages(language).instance;
export const overviewLabels = (language: string): PageLabels['overview'] => pages(language).overview;
export const questionnaireLabels = (language: string): PageLabels['questionnaire'] => pages(language).questionnaire;
export const terminologyLabels = (language: string): PageLabels['terminology'] => pages(language).terminology;
export const playgroundLabels = (language: string): BrowserLabels['playground'] => browser(language).playground;
export const runnerLabels = (language: string): BrowserLabels['runner'] => browser(language).runner;
export const resultLabels = (language: string): BrowserLabels['result'] => browser(language).result;
