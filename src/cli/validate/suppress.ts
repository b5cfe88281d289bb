// `--suppress` takes a file in the format of ignoreWarnings.txt. An entry may name an element's path or a file.
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { textsOf } from '../../fhir/loose-json.js';
import { decodeText } from '../../formats/decode.js';
import { NO_REASON, parseSuppressions, reasonFor } from '../../guide/checks/suppression-file.js';
import { isError } from '../../issues/verdict.js';
import { elementOf } from '../../report/causes.js';
import type { BatchOptions } from '../../report/check-batch.js';
import { UsageError } from '../exit.js';
import { asOnDisk } from '../paths.js';
import { printable } from '../terminal.js';

export function readSuppressionFile(name: string): string {
  const path = asOnDisk(name);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) throw new UsageError(`--suppress ${name}: there is no such file.`);
  const { text, problems } = decodeText(readFileSync(path));
  if (problems[0]?.severity === 'fatal') throw new UsageError(`--suppress ${name}: ${problems[0].message}`);
  for (const line of parseSuppressions(text).linesWithoutReason)
    console.error(printable(`warning: ${name}:${line}: ${NO_REASON}`));
  return text;
}

export function suppressorOf(texts: readonly string[]): BatchOptions['suppress'] {
  const suppressions = texts.flatMap((text) => parseSuppressions(text).suppressions);
  if (suppressions.length === 0) return undefined;
  return (issue, file, resource) => {
    const { rule, path, message, source } = issue;
    const withinResource = resource && resource.type + path.slice(resource.path.length);
    // A missing element has no path in the instance, so an entry may also name its id in the profile.
    const paths = [path, withinResource, elementOf(issue), elementOf(issue, resource), source?.elementId];
    const names = resource?.id ? [`${resource.type}/${resource.id}`, `${resource.type}-${resource.id}`] : [];
    const places = textsOf([...paths, ...names, file, basename(file)]);
    return reasonFor(
      { ids: textsOf([rule, source?.constraintKey]), places, message, isError: isError(issue) },
      suppressions,
    );
  };
}
