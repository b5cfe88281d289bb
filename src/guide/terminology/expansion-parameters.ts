// The IG Publisher's `path-expansion-params`: a Parameters resource that is sent with each request to a server.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, relative, resolve } from 'node:path';
import { objectOf, objectsOf } from '../../fhir/loose-json.js';
import { asJson, type JsonObject } from '../../fhir/types.js';
import { readDocument } from '../../formats/read.js';
import type { Guide } from '../model.js';
import { SourceError } from '../source-error.js';
import type { GuideSource } from '../sources/guide-source.js';

const PARAMETER = 'path-expansion-params';

/** Throws SourceError, since asking without them could record the wrong edition's answers. */
export function readExpansionParameters(
  { manifest, location }: GuideSource,
  { artifacts, definitions }: Guide,
): JsonObject[] {
  const [path] = manifest?.parameters.get(PARAMETER) ?? [];
  if (!manifest || path === undefined) return [];
  // A file that SUSHI would write exists here only as an artifact.
  const compiled = artifacts.find(({ slug, fshName }) => fshName && `${slug}.json` === basename(path));
  if (compiled) return objectsOf(asJson(compiled.resource).parameter);
  // The Publisher reads the path from the ImplementationGuide's file, which SUSHI writes to fsh-generated/resources.
  const folders = [dirname(manifest.source.name), 'fsh-generated/resources', 'input', '.'];
  const file = folders
    .map((folder) => resolve(location, folder, path))
    .find((one) => isInside(location, one) && existsSync(one));
  const problem = `${manifest.source.name}: \`${PARAMETER}\` names \`${path}\``;
  if (!file) throw new SourceError(`${problem}, but the guide has no such file.`);
  const resource = objectOf(readDocument(readFileSync(file), definitions).value);
  if (resource.resourceType !== 'Parameters')
    throw new SourceError(`${problem}, which is not a well-formed Parameters resource.`);
  return objectsOf(resource.parameter);
}

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !way.startsWith('..') && !isAbsolute(way);
}
