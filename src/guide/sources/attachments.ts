// Files of any kind that the IG Publisher puts into resources: as a Binary of their own, or as an attachment.
import { basename, extname } from 'node:path';
import { isJsonObject, type JsonObject, type JsonValue } from '../../fhir/types.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import { hashOf } from '../cache/memo.js';
import type { Finding } from '../model.js';
import { finding } from '../finding.js';
import { readBytes, type SourceFile } from './files.js';
import type { GuideSource } from './guide-source.js';
import type { Manifest } from './manifest.js';
import type { SourceResource } from './resource-files.js';

const LOADER = 'ig-loader-';
const MEDIA_TYPES = new Map(
  Object.entries({
    cql: 'text/cql',
    csv: 'text/csv',
    dcm: 'application/dicom',
    gif: 'image/gif',
    html: 'text/html',
    jpeg: 'image/jpeg',
    jpg: 'image/jpeg',
    json: 'application/json',
    md: 'text/markdown',
    pdf: 'application/pdf',
    png: 'image/png',
    sql: 'application/sql',
    svg: 'image/svg+xml',
    txt: 'text/plain',
    xml: 'application/xml',
  }),
);

const requests = new WeakMap<SourceResource, string[]>();

/**
 * The id and format of the Binary that a file is the content of: the guide lists it so, and it is `<id>.*` or
 * `Binary-<id>.*`.
 */
export function binaryOf(file: SourceFile, manifest: Manifest | undefined): { id: string; format: string } | undefined {
  const id = /^(?:Binary-)?(.+)\.\w+$/.exec(basename(file.name))?.[1];
  const format = manifest?.entries.get(`Binary/${id}`)?.format;
  return id && format ? { id, format } : undefined;
}

export function readBinary(file: SourceFile, { manifest, findings }: GuideSource): SourceResource[] {
  const binary = binaryOf(file, manifest);
  const bytes = readBytes(file, findings);
  if (!binary || !bytes) return [];
  const resource = { resourceType: 'Binary', id: binary.id, contentType: binary.format, data: base64(bytes) };
  const place = { file: file.name, line: 1 };
  return [
    { resource, hash: hashOf([binary.format, bytes]), role: 'example', isRawFile: true, place, placeOf: () => place },
  ];
}

/** By name, the files that a resource asks for as `ig-loader-<name>`, in an attachment's `id` or a Binary's `data`. */
export function filesToAttach(
  source: SourceResource,
  { attachable = [], findings }: GuideSource,
): Map<string, Uint8Array> {
  const names = requests.get(source) ?? [...holdersIn(source.resource)].map(([, name]) => name);
  requests.set(source, names);
  return new Map(
    names.flatMap((name) => {
      const file = attachable.find(({ within }) => within === name.normalize());
      if (!file) findings.push(notFound(name, source));
      const bytes = file && readBytes(file, findings);
      return bytes ? [[name, bytes]] : [];
    }),
  );
}

export function attachFiles(resource: JsonObject, files: ReadonlyMap<string, Uint8Array>): void {
  for (const [holder, name] of [...holdersIn(resource)]) {
    const bytes = files.get(name);
    if (!bytes) continue;
    if (holder.resourceType !== 'Binary') delete holder.id;
    holder.contentType ??= MEDIA_TYPES.get(extname(name).slice(1).toLowerCase()) ?? 'application/octet-stream';
    holder.data = base64(bytes);
  }
}

function* holdersIn(resource: JsonObject): Generator<[JsonObject, string]> {
  const values: (JsonValue | undefined)[] = [resource];
  for (const value of values) {
    if (typeof value !== 'object' || value === null) continue;
    for (const inner of Object.values(value)) if (typeof inner === 'object') values.push(inner);
    if (!isJsonObject(value)) continue;
    const mark = value.resourceType === 'Binary' ? value.data : value.resourceType === undefined && value.id;
    if (typeof mark === 'string' && mark.startsWith(LOADER)) yield [value, mark.slice(LOADER.length)];
  }
}

function notFound(name: string, { place }: SourceResource): Finding {
  const message = `The resource loads \`${name}\`, but no folder that the parameter \`path-binary\` names has that file.`;
  return finding(SOURCE.missing, place, message);
}

function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('base64');
}
