import { resultLabels, playgroundLabels } from '../../i18n/labels.js';

const { lang } = document.documentElement;

/** The labels in the page's language. */
export const t = { ...resultLabels(lang), ...playgroundLabels(lang) };
