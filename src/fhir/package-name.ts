// The names and versions of FHIR packages: https://hl7.org/fhir/packages.html
import { versionMatches } from './canonical.js';

export interface PackageRequest {
  packageId: string;
  version?: string;
  /** What the URLs of its definitions begin with, where that is known. */
  canonical?: string;
  /** `alias@npm:name`, under which a manifest asks for a second version of a package. */
  declaredAs?: string;
}

const RELEASE_SUFFIX = /\.r\d+b?$/i;

export function packageLabel({ packageId, version }: PackageRequest): string {
  return version ? `${packageId}#${version}` : packageId;
}

/** Reads a dependency's name as a manifest has it. */
export function packageNamed(name: string): Pick<PackageRequest, 'packageId' | 'declaredAs'> {
  const packageId = name.replace(/^.*@npm:/, '');
  return packageId === name ? { packageId } : { packageId, declaredAs: name };
}

export function withoutReleaseSuffix(packageId: string): string {
  return packageId.replace(RELEASE_SUFFIX, '');
}

/** `x.r4` is the R4 edition of `x`, and its manifest often has the plain name. `x.r4` and `x.r5` are two packages. */
export function isSamePackage(a: string, b: string): boolean {
  const [one, other] = [a.toLowerCase(), b.toLowerCase()];
  return one === other || withoutReleaseSuffix(one) === other || one === withoutReleaseSuffix(other);
}

/** Whether a request names a version, or a range such as `1.2.x`, and not a tag such as `latest` or `current`. */
export function isPinned({ version = '' }: PackageRequest): boolean {
  return /^\d/.test(version);
}

export function acceptsVersion(request: PackageRequest, version: string | undefined): boolean {
  return !isPinned(request) || version === undefined || versionMatches(request.version ?? '', version);
}
