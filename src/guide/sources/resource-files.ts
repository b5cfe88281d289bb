import type { Definitions } from '../../fhir/definitions.js';
import { isResource, type JsonObject, type JsonPointer, type Resource } from '../../fhir/types.js';
import { decodeText } from '../../formats/decode.js';
import type { FhirDocument } from '../../formats/document.js';
import { readDocument } from '../../formats/read.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import { hashOf, Memo } from '../cache/memo.js';
import type { Finding, Place } from '../model.js';
import { finding } from '../finding.js';
import { readBytes, type SourceFile } from './files.js';
import type { ManifestEntry } from './manifest.js';

export type ExampleRole = 'example' | 'invalid';

/** A file that may hold a resource, with what a quick search of its text shows before the FHIR version is known. */
export interface ResourceFile {
  file: SourceFile;
  role?: ExampleRole;
  hash: string;
  resourceType?: string;
  fhirVersion?: string;
  /** Nothing in it suggests that it was meant as a resource. */
  isForeign: boolean;
}

type Sniffed = Pick<ResourceFile, 'resourceType' | 'fhirVersion' | 'isForeign'>;

/** A resource as its author wrote it, in a file of its own or in FSH. */
export interface SourceResource {
  resource: Resource & JsonObject;
  /** Undefined for FSH. */
  document?: FhirDocument;
  hash: string;
  role?: ExampleRole;
  /** The resource is a Binary that was made from a file, which is its content. */
  isRawFile?: boolean;
  /** The keywords of an FSH instance that are not part of the resource, such as its title and usage. */
  entry?: ManifestEntry & { fshName: string };
  /**
   * The missing definition that its FSH builds on. The resource is then incomplete, which is not its author's fault.
   */
  missingBase?: string;
  /** Some of its FSH rules failed. */
  lacksRules?: boolean;
  place: Place;
  placeOf(pointer: JsonPointer): Place;
}

const sniffed = new Memo<Sniffed>();
const resources = new Memo<SourceResource | Finding[]>();

export function isResourceFileName(name: string): boolean {
  return /\.(json|xml)$/i.test(name);
}

export function roleOf(name: string): ExampleRole | undefined {
  if (/(^|\/)examples?\/(.*\/)?invalid\//i.test(name)) return 'invalid';
  return /(^|\/)examples?\//i.test(name) ? 'example' : undefined;
}

export function sniff(file: SourceFile, role: ExampleRole | undefined, findings: Finding[]): ResourceFile[] {
  const bytes = readBytes(file, findings);
  if (!bytes) return [];
  const hash = hashOf([bytes]);
  return [{ file, role, hash, ...sniffed.get(file.path, [hash], () => sniffText(decodeText(bytes).text)) }];
}

function sniffText(text: string): Sniffed {
  const isXml = /^\s*</.test(text);
  const type = isXml ? /<(?:\w+:)?([A-Z]\w+)\s[^<>]*["']http:\/\/hl7\.org\/fhir["']/ : /"resourceType"\s*:\s*"(\w+)"/;
  const version = isXml ? /<(?:\w+:)?fhirVersion\s+value=["']([^"']+)/ : /"fhirVersion"\s*:\s*\[?\s*"([^"]+)/;
  // V8 keeps the whole text in memory for as long as a match from it lives, so the match is copied.
  const first = (pattern: RegExp): string | undefined => structuredClone(pattern.exec(text)?.[1]);
  const isForeign =
    /^\s*[<[{]/.test(text) && !/resource_?type|<(id|url|status) value=|<\w+ xmlns=[^>]*fhir/i.test(text);
  return { resourceType: first(type), fhirVersion: first(version), isForeign };
}

/** Parses a file, or reuses the last result. `typesHash` changes with the resource types that the guide defines. */
export function readResource(
  candidate: ResourceFile,
  definitions: Definitions,
  findings: Finding[],
  typesHash = '',
): SourceResource | undefined {
  const { file, hash, role } = candidate;
  const inputs = [hash, file.name, role, definitions.release, typesHash];
  const result = resources.get(file.path, inputs, () => parse(candidate, definitions));
  if (!Array.isArray(result)) return result;
  findings.push(...result.map((fault) => ({ ...fault })));
  return undefined;
}

function parse({ file, hash, role }: ResourceFile, definitions: Definitions): SourceResource | Finding[] {
  const faults: Finding[] = [];
  const bytes = readBytes(file, faults);
  if (!bytes) return faults;
  const document = readDocument(bytes, definitions, { allowUtf16: true });
  const at = (offset: number | undefined): Place => ({ file: file.name, ...document.position(offset ?? 0) });
  if (!isResource(document.value)) {
    const problem = document.problems.find(({ severity }) => severity === 'fatal') ?? document.problems[0];
    const cause = problem?.message ?? 'It has no `resourceType`, so it is not a FHIR resource.';
    return [finding(SOURCE.unreadable, at(problem?.range?.start), `The file is skipped. ${cause}`)];
  }
  const placeOf = (pointer: JsonPointer): Place => at(document.locate(pointer, 'value')?.start);
  return { resource: document.value, document, hash, role, place: { file: file.name, line: 1 }, placeOf };
}
