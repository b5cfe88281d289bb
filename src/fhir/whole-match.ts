export { wholeMatch } from './regex.js';
