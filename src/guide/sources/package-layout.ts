import { basename } from 'node:path';
import { readPackage } from '../../packages/archive.js';
import { isDefinitionFile } from '../../packages/package.js';
import type { Finding } from '../model.js';
import { readText, type SourceFile } from './files.js';
import { takeManifest } from './guide-resource.js';
import type { ProjectSource } from './guide-source.js';
import { withPackageJson } from './package-json.js';
import { sniff, roleOf } from './resource-files.js';

/** A FHIR package has resources but no pages. */
export async function readPackageLayout(path: string): Promise<ProjectSource> {
  const { files, manifest: json, source } = await readPackage(path);
  const findings: Finding[] = [];
  const fileAt = (name: string): SourceFile => ({
    path: `${path}/${name}`,
    name: `package/${name}`,
    bytes: files.get(name) as SourceFile['bytes'],
  });
  const candidates = [...files.keys()]
    .filter((name) => isDefinitionFile(name.replace(/^example\//, '')))
    .sort()
    .flatMap((name) => sniff(fileAt(name), roleOf(name), findings));
  const { resources, manifest } = takeManifest(candidates, findings);
  const guide = {
    id: basename(path),
    location: path,
    manifest: withPackageJson(json, readText(fileAt('package.json'), findings), manifest),
    resources,
    webUrl: source.webUrl,
    findings,
  };
  return { guides: [{ ...guide, layout: 'package', fsh: [], assets: [] }], assets: [] };
}
