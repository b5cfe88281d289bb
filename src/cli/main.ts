#!/usr/bin/env node
import { CommanderError } from 'commander';
import { describeFailure, EXIT } from './exit.js';
import { createProgram } from './program.js';

let isFinished = false;

// A reader such as `head` may close the pipe. That needs no message, but a run that it cuts short has no verdict.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit(isFinished ? undefined : EXIT.unusable);
  abort(error);
});
process.stderr.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exit(EXIT.unusable);
});
// Node would exit with 1, which here means that the input has findings.
process.on('uncaughtException', abort);

try {
  await createProgram().parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) console.error(describeFailure(error));
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.fine : EXIT.unusable;
}
isFinished = true;

function abort(error: unknown): never {
  console.error(describeFailure(error));
  process.exit(EXIT.unusable);
}
