import { basename } from 'node:path';
import { withoutVersion } from '../../fhir/canonical.js';
import type { Definitions } from '../../fhir/definitions.js';
import { textsOf } from '../../fhir/loose-json.js';
import { packageNameOf } from '../../fhir/missing-packages.js';
import { isSamePackage, type PackageRequest } from '../../fhir/package-name.js';
import { DEPENDENCY } from '../../issues/rules/build/dependencies.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import { packVersion } from '../../packages/bundled.js';
import { isExactVersion } from '../../packages/cache.js';
import { matchesRequest, type Request, type Resolution, type Supply } from '../../packages/dependencies.js';
import { packageLabel } from '../../packages/package.js';
import { holdsPublishedAnswers } from '../../terminology/sources.js';
import type { Item } from '../artifacts/items.js';
import { canonicalBase } from '../metadata.js';
import type { Dependency, Finding, Place } from '../model.js';
import { finding, listOf } from '../finding.js';
import { placeOfText } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';

const HL7_OWN = /^http:\/\/(hl7\.org\/fhir(\/tools)?|terminology\.hl7\.org)$/;
const CROSS_VERSION = /^http:\/\/hl7\.org\/fhir\/(\d)\.(\d)$/;
/** Packages that a guide need not declare: the IG Publisher has their content built in or on its terminology server. */
const IMPLICIT = /^(hl7\.fhir\.uv\.xver-.*|us\.nlm\.vsac|us\.cdc\.phinvads)$/;
const TERMINOLOGY_ONLY = /^(us\.nlm\.vsac|us\.cdc\.phinvads)$/;

/**
 * Guesses undeclared dependencies from the canonical URLs that the guide's definitions use and nothing defines. For a
 * guide with a manifest, only the `IMPLICIT` packages are guessed: it must declare the others.
 */
export function inferDependencies(
  items: readonly Item[],
  definitions: Definitions,
  guide: { canonical: string; declared: readonly Request[]; hasManifest: boolean },
): Request[] {
  const bases = new Set<string>();
  for (const { artifact, mentions } of items) {
    for (const { target, isCanonical } of artifact.example ? [] : mentions.targets) {
      const url = withoutVersion(target);
      const base = isCanonical && !definitions.find(url) ? canonicalBase(url) : undefined;
      if (base && base !== guide.canonical && !HL7_OWN.test(base)) bases.add(base);
    }
  }
  const requests = [...bases].sort().map((canonical) => ({
    packageId: packageNameOf(canonical) ?? crossVersionPackage(canonical, definitions) ?? canonical,
    canonical,
    inferred: true,
  }));
  return requests
    .filter((request) => !guide.declared.some((each) => matchesRequest(each, request)))
    .filter(({ packageId }) => !guide.hasManifest || IMPLICIT.test(packageId));
}

function crossVersionPackage(canonical: string, { release }: Definitions): string | undefined {
  const [, major, minor] = CROSS_VERSION.exec(canonical) ?? [];
  const from = major === '1' ? 'r2' : `r${major}${minor === '3' ? 'b' : ''}`;
  return major && `hl7.fhir.uv.xver-${from}.${release.replace('STU', 'R').toLowerCase()}`;
}

/**
 * The missing packages (`name#version`) that might define extensions or profiles. The validator reports an unknown URL
 * that may be in one of them as unchecked, not as an error.
 */
export function missingLabels(resolutions: readonly Resolution[]): string[] {
  return resolutions
    .filter(({ request, missing }) => missing && !TERMINOLOGY_ONLY.test(request.packageId))
    .map(({ request }) => packageLabel(request));
}

/**
 * The guide's direct dependencies, under the names of the packages found for them. They decide which version of a
 * definition an unversioned URL means.
 */
export function directRequests(resolutions: readonly Resolution[]): PackageRequest[] {
  return resolutions
    .filter(({ through }) => through === undefined)
    .map(({ request: { packageId, version, canonical }, supply }) => ({
      packageId: supply?.source.name ?? packageId,
      version,
      canonical,
    }));
}

export function dependenciesOf(resolutions: readonly Resolution[]): Dependency[] {
  return resolutions
    .filter(({ through }) => through === undefined)
    .map(({ request, supply, missing, substitution }) => {
      const { packageId, declaredAs, inferred } = request;
      const used = supply?.source.version ?? packVersion(packageId);
      const isExact = isExactVersion(request.version);
      return {
        packageId: supply && !isSamePackage(supply.source.name, packageId) ? supply.source.name : packageId,
        version: isExact ? request.version : (supply?.source.version ?? request.version),
        declaredAs,
        found: missing === undefined,
        usedVersion: isExact && substitution ? used : undefined,
        canonical: supply?.canonical ?? request.canonical,
        inferred,
      };
    });
}

/**
 * The missing packages that may define a URL: those whose canonical base or name matches it, or else those whose
 * canonical base is unknown.
 */
export function likelyOwners(url: string, resolutions: readonly Resolution[], definitions: Definitions): Resolution[] {
  const missing = resolutions.filter((resolution) => resolution.missing !== undefined);
  const base = canonicalBase(withoutVersion(url)) ?? '';
  const name = packageNameOf(base) ?? crossVersionPackage(base, definitions);
  const named = missing.filter(
    ({ request: { canonical, packageId } }) =>
      canonical === base || packageId.replace(/(?<!xver-r\w+)\.r\db?$/, '') === name || base.endsWith(`/${packageId}`),
  );
  if (named.length > 0 || HL7_OWN.test(base)) return named;
  // The URL could also be in a dependency of a missing package, but then the guide should declare that dependency.
  return missing.filter(({ request }) => !request.canonical && !/^hl7\.fhir\.(uv|us)\./.test(request.packageId));
}

export function dependencyFindings(
  resolutions: readonly Resolution[],
  affected: ReadonlyMap<Resolution, ReadonlyMap<Item, Place>>,
  { manifest, findings }: Pick<GuideSource, 'manifest' | 'findings'>,
  definitions: Definitions,
): Finding[] {
  return resolutions.flatMap((resolution) => {
    const { request, through, supply, missing, substitution } = resolution;
    const isExample = ([{ artifact }]: [Item, Place]): number => Number(artifact.example !== undefined);
    const users = new Map([...(affected.get(resolution) ?? [])].sort((a, b) => isExample(a) - isExample(b)));
    const declaration =
      manifest && !request.inferred ? placeOfText(through ?? request.packageId, [manifest.source]) : undefined;
    const inFsh = findings
      .filter(({ rule, message }) => rule === 'fsh-warning' && message.includes(`\`${packageLabel(request)}\``))
      .map(({ file, line, column }) => ({ file, line, column }));
    const place = declaration ?? [...users.values()][0] ?? inFsh[0] ?? { file: manifest?.source.name ?? '.' };
    // A missing terminology package does no harm if the terminology lock has all that the guide uses from it.
    const isLocked = users.size === 0 && definitions.sources.some(holdsPublishedAnswers);
    if (missing && isLocked && TERMINOLOGY_ONLY.test(request.packageId)) return [];
    if (missing)
      return [finding(DEPENDENCY.missing, place, missingMessage(resolution, [...users.keys()], inFsh, definitions))];
    const substitutions = substitution ? [finding(DEPENDENCY.version, place, substitution)] : [];
    return [...substitutions, ...(supply ? supplyFindings(supply, place) : [])];
  });
}

function supplyFindings({ source, faults }: Supply, place: Place): Finding[] {
  if (!faults[0]) return [];
  const message = `Part of \`${source.name}\` could not be read, in ${listOf(faults.map(({ file }) => basename(file)))}. ${faults[0].message}`;
  return [finding(SOURCE.unreadable, place, message, { severity: 'warning' })];
}

function missingMessage(
  { request, through, missing }: Resolution,
  users: Item[],
  inFsh: Place[],
  definitions: Definitions,
): string {
  const name = `\`${packageLabel(request)}\``;
  const what = request.inferred
    ? `The definitions refer to ${name}, which the guide does not declare, and which is missing`
    : `The dependency ${name}${through ? `, which \`${through}\` needs,` : ''} is missing`;
  const slugs = (some: Item[]): string => listOf(some.map(({ artifact }) => artifact.slug));
  const without = users.filter(({ artifact }) => artifact.snapshotError !== undefined);
  const baseless = users.filter(
    ({ artifact, source: { resource } }) =>
      !artifact.snapshotError && textsOf(resource.baseDefinition).some((url) => !definitions.find(url)),
  );
  const effects = [
    ...(users.length > 0
      ? [`Its profiles, extensions and value sets go unchecked and unlinked in ${slugs(users)}.`]
      : []),
    ...(inFsh.length > 0 ? [`FSH that needs it is skipped in ${listOf(inFsh.map(({ file }) => file))}.`] : []),
    ...(baseless.length > 0 ? [`What the base profile adds is missing from ${slugs(baseless)}.`] : []),
    ...(without.length > 0 ? [`No snapshot can be made for ${slugs(without)}.`] : []),
  ];
  if (effects.length === 0) effects.push('No artifact names its definitions; any that an instance uses go unchecked.');
  return `${what}: ${missing}. ${effects.join(' ')} Supply it with \`--ig <package.tgz or folder>\`.`;
}
