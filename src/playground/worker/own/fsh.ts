// The entry point of the bundle with SUSHI, which the worker loads when FSH is first used.
export { runSushi } from '../../../guide/fsh/sushi.js';
