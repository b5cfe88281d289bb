#!/usr/bin/env node
import { CommanderError } from 'commander';
import { EXIT, isUserError } from './exit.js';
import { createProgram } from './program.js';

// A reader such as `head` may close the pipe; that is its choice, not a fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.fine : EXIT.unusable;
  } else {
    console.error(isUserError(error) ? `error: ${error.message}` : error);
    process.exitCode = EXIT.unusable;
  }
}
