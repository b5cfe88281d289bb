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

/** A file that may hold a resource, and what can be told without knowing its FHIR version. */
export interface ResourceFile {
  file: SourceFile;
  role?: ExampleRole;
  hash: string;
  resourceType?: string;
  fhirVersion?: string;
  /** Nothing in it suggests that it was meant as a resource. */
  isForeign: boolean;
}

type Glimpse = Pick<ResourceFile, 'resourceType' | 'fhirVersion' | 'isForeign'>;

/** A resource as its author wrote it, in a file of its own or in FSH. */
export interface SourceResource {
  resource: Resource & JsonObject;
  /** Undefined for FSH. */
  document?: FhirDocument;
  hash: string;
  role?: ExampleRole;
  /** The resource is a Binary that was made from a file, which is its content. */
  isRawFile?: boolean;
  /** What FSH says of an instance, outside the resource. */
  entry?: ManifestEntry & { fshName: string };
  /** The definition that its FSH builds on and that was not found, so that it is incomplete through no fault of its own. */
  absentee?: string;
  /** Some of its FSH rules failed. */
  lacksRules?: boolean;
  place: Place;
  placeOf(pointer: JsonPointer): Place;
}

const glimpses = new Memo<Glimpse>();
const resources = new Memo<SourceResource | Finding[]>();

export function isResourceFileName(name: string): boolean {
  return /\.(json|xml)$/i.test(name);
}

export function roleOf(name: string): ExampleRole | undefined {
  if (/(^|\/)examples?\/(.*\/)?invalid\//i.test(name)) return 'invalid';
  return /(^|\/)examples?\//i.test(name) ? 'example' : undefined;
}

export function glimpse(file: SourceFile, role: ExampleRole | undefined, findings: Finding[]): ResourceFile[] {
  const bytes = readBytes(file, findings);
  if (!bytes) return [];
  const hash = hashOf([bytes]);
  return [{ file, role, hash, ...glimpses.get(file.path, [hash], () => glimpseText(decodeText(bytes).text)) }];
}

function glimpseText(text: string): Glimpse {
  const isXml = /^\s*</.test(text);
  const type = isXml ? /<(?:\w+:)?([A-Z]\w+)\s[^<>]*["']http:\/\/hl7\.org\/fhir["']/ : /"resourceType"\s*:\s*"(\w+)"/;
  const version = isXml ? /<(?:\w+:)?fhirVersion\s+value=["']([^"']+)/ : /"fhirVersion"\s*:\s*\[?\s*"([^"]+)/;
  // A match is a view of the whole text, which a copy lets go of.
  const first = (pattern: RegExp): string | undefined => structuredClone(pattern.exec(text)?.[1]);
  const isForeign =
    /^\s*[<[{]/.test(text) && !/resource_?type|<(id|url|status) value=|<\w+ xmlns=[^>]*fhir/i.test(text);
  return { resourceType: first(type), fhirVersion: first(version), isForeign };
}

/** `edition` stands for whatever in the definitions can change how a file is read. */
export function readResource(
  candidate: ResourceFile,
  definitions: Definitions,
  findings: Finding[],
  edition = '',
): SourceResource | undefined {
  const { file, hash, role } = candidate;
  const inputs = [hash, file.name, role, definitions.release, edition];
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
