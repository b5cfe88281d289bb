// Lets `npm start` and `npm test` work on a fresh clone. It runs before anything is installed, so it is plain JavaScript.
import { execSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';

/** @param {string} command */
const run = (command) => execSync(command, { stdio: 'inherit' });
/** @param {string} file */
const changedAt = (file) => (existsSync(file) ? statSync(file).mtimeMs : 0);

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  // Installing also runs `prepare`, which builds the packs, the library and the playground.
  run('npm ci --include=dev');
} else {
  if (!existsSync('packs/hl7.fhir.uv.tools.r5')) run('npm run --silent build:packs');
  run('npm run --silent build:lib');
  run('npm run --silent build:site');
  run('npm run --silent build:browser');
}
