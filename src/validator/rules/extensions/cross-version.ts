import type { InstanceNode } from '../../../fhir/instance-node.js';
import { elementsInRelease } from '../../../fhir/other-releases.js';
import { findRelease } from '../../../fhir/release.js';
import { closest } from '../../../fhir/suggest.js';
import { CROSS_VERSION } from '../../../issues/rules/extensions.js';
import { isAbsoluteUri } from '../../restful-url.js';
import type { Run } from '../../run.js';
import { aType, didYouMean, quote, quoteList } from '../../../issues/wording.js';
import { atUrl } from './place.js';

const URL_FORM = /^http:\/\/hl7\.org\/fhir\/(\d+\.\d+)\/StructureDefinition\/extension-(.+)$/;
/** DSTU2, its 2016 ballot and R6. */
const UNBUNDLED_VERSIONS = ['1.0', '1.4', '6.0'];

/** FHIR implies an extension for each element of each of its other versions. */
export function isCrossVersion(url: string): boolean {
  return URL_FORM.test(url);
}

export function checkCrossVersion(extension: InstanceNode, url: string, run: Run): void {
  const [, version = '', written = ''] = URL_FORM.exec(url) ?? [];
  if (UNBUNDLED_VERSIONS.includes(version)) {
    return run.report(
      CROSS_VERSION.unchecked,
      extension,
      `${quote(url)} was not checked, because Igloo has no definitions for FHIR ${version}.`,
      atUrl(extension),
    );
  }
  const release = findRelease(version);
  if (!release) {
    return run.report(
      CROSS_VERSION.invalid,
      extension,
      `${quote(version)} in ${quote(url)} is not a FHIR version. Use \`3.0\`, \`4.0\`, \`4.3\` or \`5.0\`.`,
      atUrl(extension),
    );
  }
  const path = written.replace(/\[x\]|%5Bx%5D/gi, '');
  const elements = elementsInRelease(path.split('.')[0] ?? '', release, run.definitions);
  if (!elements.has(path)) {
    const message = `${quote(url)} stands for an element of FHIR ${release}, which has no ${quote(path)}.${didYouMean(closest(path, elements.keys()))}`;
    return run.report(CROSS_VERSION.invalid, extension, message, atUrl(extension));
  }
  checkContent(extension, path, elements, run);
}

function checkContent(
  extension: InstanceNode,
  path: string,
  elements: ReadonlyMap<string, readonly string[]>,
  run: Run,
): void {
  const types = elements.get(path) ?? [];
  const value = extension.child('value');
  const spellable = new Set(extension.type.elements.get('value')?.properties.map(({ typeCode }) => typeCode));
  // A type that this version lacks is carried by a stand-in, so only the others can be held to.
  const isExact = types.length > 0 && types.every((type) => spellable.has(type));
  const isBackbone = types.includes('BackboneElement') || types.includes('Element');
  if (value && (isBackbone || (isExact && !types.includes(value.type.name)))) {
    const wanted = isBackbone
      ? 'has elements of its own, which are given as nested extensions'
      : `is of type ${quoteList(types)}`;
    return run.report(
      CROSS_VERSION.invalid,
      value,
      `The value is ${aType(value.type.name)}, but ${quote(path)} ${wanted}.`,
      { part: 'name' },
    );
  }
  for (const part of isBackbone ? extension.all('extension') : []) {
    const name = part.text('url');
    if (!name || isAbsoluteUri(name)) continue;
    const inner = `${path}.${name.replace('[x]', '')}`;
    if (elements.has(inner)) checkContent(part, inner, elements, run);
    else
      run.report(
        CROSS_VERSION.invalid,
        part,
        `${quote(name)} is not an element of ${quote(path)} in that FHIR version.`,
      );
  }
}
