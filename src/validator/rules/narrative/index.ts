export { narrativeControlCheck } from './controls.js';
export { checkXhtml } from './xhtml.js';
