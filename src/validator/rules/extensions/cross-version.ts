// https://hl7.org/fhir/versions.html#extensions. An extension that names a real element has a definition like any other.
import type { Definitions } from '../../../fhir/definitions.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { CrossVersionUrl } from '../../../fhir/other-releases-extensions.js';
import { elementsInRelease } from '../../../fhir/other-releases.js';
import { findRelease } from '../../../fhir/release.js';
import { closest } from '../../../fhir/suggest.js';
import { CROSS_VERSION } from '../../../issues/rules/extensions.js';
import { didYouMean, quote } from '../../../issues/wording.js';
import type { Run } from '../../run.js';
import { atUrl } from './at-url.js';

/** DSTU2, its 2016 ballot and R6. */
const UNBUNDLED_VERSIONS = ['1.0', '1.4', '6.0'];

/** Says why a URL of the cross-version form has no definition. */
export function reportUndefinedCrossVersion(extension: InstanceNode, parsed: CrossVersionUrl, run: Run): void {
  const url = extension.text('url') ?? '';
  const fault = crossVersionFault(url, parsed, run.definitions);
  if (fault) return run.report(CROSS_VERSION.invalid, extension, fault, atUrl(extension));
  const message = `${quote(url)} was not checked, because Igloo has no definitions for FHIR ${parsed.version}.`;
  run.report(CROSS_VERSION.unchecked, extension, message, atUrl(extension));
}

/** What is wrong with a cross-version URL that has no definition. Undefined if Igloo lacks that version of FHIR. */
export function crossVersionFault(
  url: string,
  { version, path }: CrossVersionUrl,
  definitions: Definitions,
): string | undefined {
  if (UNBUNDLED_VERSIONS.includes(version)) return undefined;
  const release = findRelease(version);
  if (!release)
    return `${quote(version)} in ${quote(url)} is not a FHIR version. Use \`3.0\`, \`4.0\`, \`4.3\` or \`5.0\`.`;
  const paths = [...elementsInRelease(path.split('.')[0] ?? '', release, definitions).keys()];
  return `${quote(url)} stands for an element of FHIR ${release}, which has no element ${quote(path)}.${didYouMean(closest(path, paths))}`;
}
