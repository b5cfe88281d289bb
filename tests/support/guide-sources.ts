import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Header, type HeaderData } from 'tar';
import { onTestFinished, vi } from 'vitest';
import { loadProject, type LoadOptions } from '../../src/guide/load.js';
import type { Guide } from '../../src/guide/model.js';

export type Files = Record<string, string | Uint8Array | object>;

export const CLINIC = 'http://clinic.example/fhir';

const bytesOf = (content: Files[string]) =>
  Buffer.from(
    typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content, null, 2),
  );

export function writeFiles(root: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), bytesOf(content));
  }
  return root;
}

/** A folder that lasts as long as the test. */
export function folderWith(files: Files = {}, name = 'guide') {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), 'igloo-test-')));
  onTestFinished(() => rmSync(parent, { recursive: true, force: true }));
  mkdirSync(join(parent, name));
  return writeFiles(join(parent, name), files);
}

/** Keeps the test away from the user's caches, and returns its own package cache. */
export function useEmptyCaches() {
  const root = folderWith({}, 'caches');
  vi.stubEnv('IGLOO_CACHE', join(root, 'igloo'));
  vi.stubEnv('IGLOO_PACKAGE_CACHE', join(root, 'packages'));
  vi.stubEnv('IGLOO_REGISTRY', 'off');
  onTestFinished(() => void vi.unstubAllEnvs());
  return join(root, 'packages');
}

/** The guide that these files make, without the notes on package metadata that nearly every small guide gets. */
export async function guideFrom(files: Files, options?: LoadOptions) {
  const guide = (await loadProject(folderWith(files), options)).guides[0]!;
  guide.findings = guide.findings.filter(({ rule }) => rule !== 'package-metadata');
  return guide;
}

/** `rule file:line` of each error and warning that is not suppressed. */
export function problems({ findings }: Guide) {
  return findings
    .filter(({ severity, suppressed }) => severity !== 'information' && !suppressed)
    .map(({ rule, file, line }) => `${rule} ${file}${line ? `:${line}` : ''}`);
}

export function pageHtml(guide: Guide, slug = 'index') {
  const { body } = guide.pages.find((page) => page.slug === slug)!;
  return body.kind === 'html' ? body.html : '';
}

/** An archive of exactly these entries, however ill-advised their paths. */
export function archiveOf(files: Files, headers: Record<string, HeaderData> = {}) {
  const blocks = Object.entries(files).flatMap(([path, content]) => {
    const bytes = bytesOf(content);
    const header = new Header({ path, size: bytes.length, type: 'File', mode: 0o644, ...headers[path] });
    header.encode();
    return [header.block!, bytes, Buffer.alloc(-bytes.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

export function packageFiles(name: string, version: string, resources: Files = {}, dependencies = {}): Files {
  const manifest = { name, version, fhirVersions: ['4.0.1'], canonical: `http://${name}/fhir`, dependencies };
  const files = Object.entries({ 'package.json': manifest, ...resources });
  return Object.fromEntries(files.map(([file, content]) => [`package/${file}`, content]));
}

/** A profile on Patient, or on what `fields` say. Each element is a path below the type and its constraints. */
export function profile(id: string, elements: Record<string, object> = { name: { min: 1 } }, fields: object = {}) {
  const { type = 'Patient' } = fields as { type?: string };
  return {
    resourceType: 'StructureDefinition',
    id,
    url: `${CLINIC}/StructureDefinition/${id}`,
    name: 'ClinicProfile',
    status: 'draft',
    kind: 'resource',
    abstract: false,
    type,
    baseDefinition: `http://hl7.org/fhir/StructureDefinition/${type}`,
    derivation: 'constraint',
    ...fields,
    differential: {
      element: Object.entries(elements).map(([step, rules]) => ({
        id: `${type}.${step}`,
        path: `${type}.${step.replace(/:[^.]+/g, '')}`,
        ...rules,
      })),
    },
  };
}

export function patient(id: string, profileId?: string, fields: object = { name: [{ family: 'Example' }] }) {
  const meta = profileId && { profile: [`${CLINIC}/StructureDefinition/${profileId}`] };
  return { resourceType: 'Patient', id, meta, ...fields };
}

export function implementationGuide(id: string, fields: object = {}) {
  const url = `${CLINIC}/ImplementationGuide/${id}`;
  const facts = { version: '1.2.0', name: 'Clinic', title: 'Clinic guide', status: 'draft', fhirVersion: ['4.0.1'] };
  return { resourceType: 'ImplementationGuide', id, url, packageId: id, ...facts, ...fields };
}

export const SUSHI_CONFIG = `id: clinic.guide\ncanonical: ${CLINIC}\nname: Clinic\nstatus: draft\nversion: 1.10\nfhirVersion: 4.0.1\n`;
