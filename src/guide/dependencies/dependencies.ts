import { basename } from 'node:path';
import { withoutVersion } from '../../fhir/canonical.js';
import type { Definitions } from '../../fhir/definitions.js';
import { textsOf } from '../../fhir/loose-json.js';
import { type FhirRelease, isSince } from '../../fhir/release.js';
import { DEPENDENCY } from '../../issues/rules/build/dependencies.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import { answersTo, isWantedVersion, type Request, type Resolution, type Supply } from '../../packages/dependencies.js';
import { packageLabel } from '../../packages/package.js';
import type { Item } from '../artifacts/items.js';
import { canonicalBase, packageNameOf } from '../metadata.js';
import type { Dependency, Finding, Place } from '../model.js';
import { finding, listOf } from '../finding.js';
import { placeOf, type SourceText } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';

const TOOLS = 'http://hl7.org/fhir/tools';
const HL7_OWN = /^http:\/\/(hl7\.org\/fhir|terminology\.hl7\.org)$/;
const CROSS_VERSION = /^http:\/\/hl7\.org\/fhir\/(\d)\.(\d)$/;
/** The IG Publisher has these without being told, from its own packages or its terminology server. */
const IMPLICIT = /^(hl7\.fhir\.uv\.(tools|xver-.*)|us\.nlm\.vsac|us\.cdc\.phinvads)$/;
const TERMINOLOGY_ONLY = /^(us\.nlm\.vsac|us\.cdc\.phinvads)$/;

/** The packages that a guide's definitions evidently rely on. One that declares its dependencies is held to them. */
export function inferDependencies(
  items: readonly Item[],
  definitions: Definitions,
  guide: { canonical: string; declared: readonly Request[]; hasManifest: boolean },
): Request[] {
  const bases = new Set<string>();
  for (const { artifact, mentions } of items) {
    for (const { target, isCanonical } of mentions.targets) {
      if (artifact.example && !target.startsWith(`${TOOLS}/`)) continue;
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
    .filter(
      (request) =>
        !guide.declared.some((each) => answersTo(each, request) || each.packageId.startsWith(`${request.packageId}.r`)),
    )
    .filter(({ packageId }) => !guide.hasManifest || IMPLICIT.test(packageId))
    .map((request) => (guide.hasManifest && request.canonical === TOOLS ? toolsRequest(definitions.release) : request));
}

/** SUSHI loads HL7's tooling extensions unasked; here that is done only for FSH that names one. */
export function fshDependencies(
  files: readonly SourceText[],
  declared: readonly Request[],
  release: FhirRelease,
): Request[] {
  const isDeclared = declared.some(({ packageId }) => packageId.startsWith('hl7.fhir.uv.tools'));
  if (isDeclared || !files.some(({ text }) => text.includes(`${TOOLS}/`))) return [];
  return [toolsRequest(release)];
}

/** No guess, so it may be downloaded: HL7's tools load it for every guide. */
function toolsRequest(release: FhirRelease): Request {
  return { packageId: `hl7.fhir.uv.tools.${isSince(release, 'R5') ? 'r5' : 'r4'}`, canonical: TOOLS };
}

function crossVersionPackage(canonical: string, { release }: Definitions): string | undefined {
  const [, major, minor] = CROSS_VERSION.exec(canonical) ?? [];
  const from = major === '1' ? 'r2' : `r${major}${minor === '3' ? 'b' : ''}`;
  return major && `hl7.fhir.uv.xver-${from}.${release.replace('STU', 'R').toLowerCase()}`;
}

/** The missing packages that might define an extension or a profile, for which the validator makes allowance. */
export function missingLabels(resolutions: readonly Resolution[]): string[] {
  return resolutions
    .filter(({ request, missing }) => missing && !TERMINOLOGY_ONLY.test(request.packageId))
    .map(({ request }) => packageLabel(request));
}

export function dependenciesOf(resolutions: readonly Resolution[]): Dependency[] {
  return resolutions
    .filter(({ through }) => through === undefined)
    .map(({ request, supply, missing }) => ({
      packageId: supply?.source.name ?? request.packageId,
      version: /^\d+\.\d+\.\d/.test(request.version ?? '')
        ? request.version
        : (supply?.source.version ?? request.version),
      found: missing === undefined,
      canonical: supply?.canonical ?? request.canonical,
      inferred: request.inferred,
    }));
}

/** Of the missing packages, those that may define a URL: the one that it points to, else all of unknown address. */
export function likelyOwners(url: string, resolutions: readonly Resolution[], definitions: Definitions): Resolution[] {
  const missing = resolutions.filter((resolution) => resolution.missing !== undefined);
  const base = canonicalBase(withoutVersion(url)) ?? '';
  const name = packageNameOf(base) ?? crossVersionPackage(base, definitions);
  const named = missing.filter(
    ({ request: { canonical, packageId } }) =>
      canonical === base || packageId.replace(/(?<!xver-r\w+)\.r\db?$/, '') === name || base.endsWith(`/${packageId}`),
  );
  if (named.length > 0 || HL7_OWN.test(base)) return named;
  // What a missing package depends on is unknown too, but a guide that relies on that should declare it.
  return missing.filter(({ request }) => !request.canonical && !/^hl7\.fhir\.(uv|us)\./.test(request.packageId));
}

export function dependencyFindings(
  resolutions: readonly Resolution[],
  affected: ReadonlyMap<Resolution, ReadonlyMap<Item, Place>>,
  { manifest, findings }: Pick<GuideSource, 'manifest' | 'findings'>,
  definitions: Definitions,
): Finding[] {
  return resolutions.flatMap((resolution) => {
    const { request, through, supply, missing } = resolution;
    const isExample = ([{ artifact }]: [Item, Place]): number => Number(artifact.example !== undefined);
    const users = new Map([...(affected.get(resolution) ?? [])].sort((a, b) => isExample(a) - isExample(b)));
    const declaration =
      manifest && !request.inferred ? placeOf(through ?? request.packageId, [manifest.source]) : undefined;
    const inFsh = findings
      .filter(({ rule, message }) => rule === 'fsh-warning' && message.includes(`\`${packageLabel(request)}\``))
      .map(({ file, line, column }) => ({ file, line, column }));
    const place = declaration ?? [...users.values()][0] ?? inFsh[0] ?? { file: manifest?.source.name ?? '.' };
    if (missing)
      return [finding(DEPENDENCY.missing, place, missingMessage(resolution, [...users.keys()], inFsh, definitions))];
    return supply ? supplyFindings(request, supply, place) : [];
  });
}

function supplyFindings(request: Request, supply: Supply, place: Place): Finding[] {
  const { source, faults } = supply;
  const findings: Finding[] = [];
  if (!isWantedVersion(request, supply)) {
    const message = `\`${packageLabel(request)}\` is asked for, and version \`${source.version}\`, which was supplied, stands in for it.`;
    findings.push(finding(DEPENDENCY.version, place, message));
  }
  if (faults[0]) {
    const message = `Part of \`${source.name}\` could not be read, in ${listOf(faults.map(({ file }) => basename(file)))}. ${faults[0].message}`;
    findings.push(finding(SOURCE.unreadable, place, message, { severity: 'warning' }));
  }
  return findings;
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
