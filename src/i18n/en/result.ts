import { count } from '../count.js';

/** What the playground and the request runner both say. */
export const result = {
  severity: { error: 'Error', warning: 'Warning', information: 'Note' },
  count: {
    error: count('error', 'errors'),
    warning: count('warning', 'warnings'),
    information: count('note', 'notes'),
  },
  place: (line: number, column: number) => `Line ${line}, column ${column}`,
  failure: {
    definitions: (file: string) => `The definitions in \`${file}\` could not be loaded. Check your connection.`,
    format: (folder: string) =>
      `The definitions in \`${folder}\` were built by another version of Igloo. Reload the page, or use the playground of that release.`,
    script: (file: string) => `The script \`${file}\` could not be loaded. Check your connection.`,
    crash: (error: string) => `The validator failed, and will be restarted: \`${error}\`.`,
    runaway: (seconds: string) =>
      `This ran for more than ${seconds} seconds, so it was stopped and the validator restarted.`,
  },
  textKept: 'Your text is kept.',
  needsScript: 'This runs in your browser, so it needs JavaScript.',
  staysHere: 'Nothing you paste leaves this browser.',
};
