// The syntax trees of the files as they last were, so that `igloo dev` parses only the file that changed.
import { setImmediate } from 'node:timers/promises';
import sushi, { type fshtypes, type sushiImport } from 'fsh-sushi';
import type { SourceText } from '../../sources/files.js';
import { startLog } from '../sushi-log.js';
import { RecordingTank } from './tank.js';

let trees = new Map<string, unknown>();

export function readTank(texts: sushiImport.RawFSH[], config: fshtypes.Configuration): RecordingTank {
  const earlier = trees;
  trees = new Map();
  return new RecordingTank(importerReusing(earlier).import(texts), config);
}

/** Parses files before they are needed, and lets other work run between them. What SUSHI logs here is not read. */
export async function parseAhead(files: readonly SourceText[]): Promise<void> {
  for (const { name, text } of files) {
    await setImmediate();
    startLog();
    importerReusing(trees).import([new sushi.sushiImport.RawFSH(text, name)]);
  }
}

/** A file with a syntax error is parsed each time, so that the error is logged each time. */
function importerReusing(earlier: ReadonlyMap<string, unknown>): sushiImport.FSHImporter {
  const importer = new sushi.sushiImport.FSHImporter();
  const parser = importer as unknown as { parseDoc(text: string, file?: string): unknown };
  const parse = parser.parseDoc.bind(importer);
  const { errors } = sushi.utils.errorsAndWarnings;
  parser.parseDoc = (text, file) => {
    // A rule set with parameters is parsed without a file, and its faults go to another log.
    if (file === undefined) return parse(text);
    const logged = errors.length;
    const tree = earlier.get(text) ?? parse(text, file);
    if (errors.length === logged) trees.set(text, tree);
    return tree;
  };
  return importer;
}
