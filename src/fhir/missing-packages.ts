// Which of the packages that could not be had may define a URL.
import type { Definitions } from './definitions.js';
import { packageLabel, withoutReleaseSuffix } from './package-name.js';

const CROSS_VERSION = /^http:\/\/hl7\.org\/fhir\/\d\.\d\//;
const CROSS_VERSION_PACKAGE = /^hl7\.fhir\.uv\.xver-/;

/** The well-known packages whose names do not follow from their canonical URLs. */
const PACKAGE_NAMES = new Map([
  ['http://hl7.org/fhir/tools', 'hl7.fhir.uv.tools'],
  ['http://hl7.org/fhir/extensions', 'hl7.fhir.uv.extensions'],
  ['http://hl7.org/fhir/smart-app-launch', 'hl7.fhir.uv.smart-app-launch'],
  ['http://cts.nlm.nih.gov/fhir', 'us.nlm.vsac'],
  ['http://phinvads.cdc.gov/fhir', 'us.cdc.phinvads'],
]);

/** HL7 derives a guide's canonical URL from its package's name, and the reverse. */
export function packageNameOf(canonical: string): string | undefined {
  const [, realm, code] = /^http:\/\/hl7\.org\/fhir\/([a-z]{2})\/([\w-]+)$/.exec(canonical) ?? [];
  return PACKAGE_NAMES.get(canonical) ?? (realm && `hl7.fhir.${realm}.${code}`);
}

export function hl7CanonicalOf(packageId: string): string | undefined {
  const name = withoutReleaseSuffix(packageId);
  const [, realm, code] = /^hl7\.fhir\.(uv|us)\.([\w-]+)$/.exec(name) ?? [];
  return [...PACKAGE_NAMES].find(([, each]) => each === name)?.[0] ?? (realm && `http://hl7.org/fhir/${realm}/${code}`);
}

/** The missing packages (`name#version`) whose canonical base fits a URL. Only these may be named as a cause. */
export function likelyPackages(url: string, { missingDependencies, sources }: Definitions): string[] {
  if (missingDependencies.length === 0) return [];
  const declared = sources.flatMap(({ dependencies = [] }) => dependencies);
  return missingDependencies.filter((label) =>
    fits(url, label, declared.find((request) => request.canonical && packageLabel(request) === label)?.canonical),
  );
}

/**
 * Of the missing packages, those that may define a URL: the ones whose base fits it, else any that may have it from a
 * dependency of its own. This decides what is unchecked rather than wrong; for a message, use `likelyPackages`.
 */
export function packagesThatMayDefine(url: string, missing: readonly string[]): string[] {
  const fitting = missing.filter((label) => fits(url, label));
  // The cross-version packages hold only their own URLs.
  return fitting.length > 0 ? fitting : missing.filter((label) => !CROSS_VERSION_PACKAGE.test(label));
}

function fits(url: string, label: string, declaredBase?: string): boolean {
  const [packageId = ''] = label.split('#');
  if (CROSS_VERSION_PACKAGE.test(packageId)) return CROSS_VERSION.test(url);
  // A package that is known only from the URLs that refer to it has their base for a name.
  const base = declaredBase ?? (packageId.includes('://') ? packageId : hl7CanonicalOf(packageId));
  if (base) return url.startsWith(`${base}/`);
  // With no base to go by, the name must be spelt out in the URL, as `ihe.iti.mhd` is in `profiles.ihe.net/ITI/MHD`.
  const wordsOf = (text: string): string[] => text.toLowerCase().split(/[^a-z0-9]+/);
  const inUrl = new Set(wordsOf(url.replace(/\/[A-Z][A-Za-z]+\/[^/]+$/, '')));
  const words = wordsOf(withoutReleaseSuffix(packageId)).filter((word) => !/^(fhir|ig|base|core)$/.test(word));
  return words.length > 0 && words.every((word) => inUrl.has(word));
}
