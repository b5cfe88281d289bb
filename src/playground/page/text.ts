import { sharedLabels } from '../browser/labels.js';
import { pageLabels } from './labels.js';

const { lang } = document.documentElement;

/** The labels in the page's language. */
export const t = { ...sharedLabels(lang), ...pageLabels(lang) };
