/** HL7 derives a guide's canonical URL from its package's name, less the suffix for a FHIR release. */
const HL7_PACKAGE = /^hl7\.fhir\.(uv|us)\.([\w-]+)/;
const CROSS_VERSION = /^http:\/\/hl7\.org\/fhir\/\d\.\d\//;
const TOOLING = /^http:\/\/hl7\.org\/fhir\/(tools|build)\//;

/**
 * Of the missing packages (`name#version`), those that may define a URL: the one that the URL points to, else any
 * that may have it from a dependency of its own. HL7's tooling and cross-version packages hold only their own.
 */
export function packagesThatMayDefine(url: string, missing: readonly string[]): string[] {
  const claims = missing.map((label) => ({ label, ...claimOn(url, label) }));
  const named = claims.filter(({ isNamed }) => isNamed);
  return (named.length > 0 ? named : claims.filter(({ isClosed }) => !isClosed)).map(({ label }) => label);
}

function claimOn(url: string, label: string): { isNamed: boolean; isClosed: boolean } {
  const [, realm, code] = HL7_PACKAGE.exec(label) ?? [];
  if (code === 'tools') return { isNamed: TOOLING.test(url), isClosed: true };
  if (code?.startsWith('xver-')) return { isNamed: CROSS_VERSION.test(url), isClosed: true };
  return { isNamed: code !== undefined && url.startsWith(`http://hl7.org/fhir/${realm}/${code}/`), isClosed: false };
}
