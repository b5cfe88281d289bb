import { textOf } from '../../fhir/loose-json.js';
import type { JsonObject } from '../../fhir/types.js';
import { packageFacts } from '../../packages/package.js';
import type { SourceText } from './files.js';
import { manifestOf, type Manifest } from './manifest.js';

/**
 * The name, versions and canonical in a `package.json` override the ImplementationGuide's. Its other fields only fill
 * gaps.
 */
export function withPackageJson(json: JsonObject, source: SourceText, manifest = manifestOf({}, source)): Manifest {
  const { canonical, fhirVersion, dependencies } = packageFacts(json);
  const resource = {
    ...manifest.resource,
    title: manifest.resource.title ?? textOf(json.title),
    description: manifest.resource.description ?? textOf(json.description),
    publisher: manifest.resource.publisher ?? textOf(json.author),
    license: manifest.resource.license ?? textOf(json.license),
    packageId: textOf(json.name),
    version: textOf(json.version) ?? manifest.resource.version,
    fhirVersion: fhirVersion ? [fhirVersion] : manifest.resource.fhirVersion,
  };
  const declared = new Map(manifest.dependencies.map((each) => [each.declaredAs ?? each.packageId, each]));
  for (const each of dependencies) {
    const name = each.declaredAs ?? each.packageId;
    declared.set(name, { ...declared.get(name), ...each });
  }
  return {
    ...manifest,
    resource,
    canonical: canonical ?? manifest.canonical,
    dependencies: [...declared.values()],
    pages: [],
  };
}
