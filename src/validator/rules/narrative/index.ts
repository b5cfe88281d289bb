export { narrativeControlCheck } from './controls.js';
export { NARRATIVE_RULES } from './rules.js';
export { checkXhtml } from './xhtml.js';
