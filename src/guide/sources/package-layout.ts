import { basename } from 'node:path';
import { textOf } from '../../fhir/loose-json.js';
import { readPackage } from '../../packages/archive.js';
import { isDefinitionFile } from '../../packages/package.js';
import type { Finding } from '../model.js';
import { readText, type SourceFile } from './files.js';
import { takeManifest } from './guide-resource.js';
import type { ProjectSource } from './guide-source.js';
import { manifestOf } from './manifest.js';
import { glimpse, roleOf } from './resource-files.js';

/** A FHIR package has resources but no pages. Its `package.json` outranks its ImplementationGuide. */
export async function readPackageLayout(path: string): Promise<ProjectSource> {
  const { files, manifest: json, source, canonical, fhirVersion, dependencies } = await readPackage(path);
  const findings: Finding[] = [];
  const fileAt = (name: string): SourceFile => ({
    path: `${path}/${name}`,
    name: `package/${name}`,
    bytes: files.get(name) as SourceFile['bytes'],
  });
  const candidates = [...files.keys()]
    .filter((name) => isDefinitionFile(name.replace(/^example\//, '')))
    .sort()
    .flatMap((name) => glimpse(fileAt(name), roleOf(name), findings));
  const { resources, manifest = manifestOf({}, readText(fileAt('package.json'), findings)) } = takeManifest(
    candidates,
    findings,
  );
  const resource = {
    title: textOf(json.title),
    description: textOf(json.description),
    publisher: textOf(json.author),
    license: textOf(json.license),
    ...manifest.resource,
    packageId: source.name,
    version: source.version ?? manifest.resource.version,
    fhirVersion: fhirVersion ? [fhirVersion] : manifest.resource.fhirVersion,
  };
  const declared = dependencies.map((dependency) => ({
    ...manifest.dependencies.find(({ packageId }) => packageId === dependency.packageId),
    ...dependency,
  }));
  const guide = {
    id: basename(path),
    location: path,
    manifest: { ...manifest, resource, canonical: canonical ?? manifest.canonical, dependencies: declared, pages: [] },
    resources,
    webUrl: source.webUrl,
    findings,
  };
  return { guides: [{ ...guide, layout: 'package', fsh: [], assets: [] }], assets: [] };
}
