// An extension's `url` SHALL lead to its definition: https://hl7.org/fhir/extensibility.html#extension
import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { likelyPackages, packagesThatMayDefine } from '../../../fhir/missing-packages.js';
import { parseCrossVersionUrl } from '../../../fhir/other-releases-extensions.js';
import { EXTENSION } from '../../../issues/rules/extensions.js';
import { didYouMean, quote } from '../../../issues/wording.js';
import { changeToAny, removal } from '../../fixes.js';
import type { Run } from '../../run.js';
import { whereItMayBe } from '../profiles/profiles.js';
import { atUrl } from './at-url.js';
import { reportUndefinedCrossVersion } from './cross-version.js';
import { isDefinedElsewhere } from './errata.js';

/** The hosts that HL7's validator takes for examples, so that a guide gets the same verdicts from both. */
const EXAMPLE_URL = /^https?:\/\/([\w-]+\.)*(example\.org|acme\.com)(:\d+)?([/?#]|$)/i;

export function reportUndefined(extension: InstanceNode, url: string, run: Run): void {
  const { compiler, definitions } = run;
  const { fault } = compiler.profile(url);
  if (fault) {
    const message = `The extension ${quote(url)} was not checked, because its definition is unusable. ${fault}`;
    return run.report(EXTENSION.unchecked, extension, message, atUrl(extension));
  }
  const crossVersion = parseCrossVersionUrl(url);
  if (crossVersion) return reportUndefinedCrossVersion(extension, crossVersion, run);
  const meant = compiler.similarProfile(url);
  const fixes = changeToAny(meant);
  const hint = didYouMean(meant) || whereItMayBe(url, definitions);
  const mayBeMissing = packagesThatMayDefine(url, definitions.missingDependencies).length > 0;
  const isExample = compiler.options.allowExampleUrls && EXAMPLE_URL.test(url);
  if (isExample && likelyPackages(url, definitions).length === 0) {
    // Draft guides have their canonical URLs at these hosts too, so a near miss may be a typing mistake.
    const details = atUrl(extension, { fixes, severity: meant ? 'warning' : undefined });
    const message = `Nothing defines the extension ${quote(url)}, which is accepted because its URL is an example.${didYouMean(meant)}`;
    return run.report(EXTENSION.example, extension, message, details);
  }
  if (
    compiler.options.allowUnknownExtensions ||
    mayBeMissing ||
    isDefinedElsewhere(url) ||
    mayBeInPinnedPack(url, run)
  ) {
    const message = `The extension ${quote(url)} was not checked, because its definition is not loaded.${hint}`;
    return run.report(EXTENSION.unchecked, extension, message, atUrl(extension, { fixes }));
  }
  fixes.push(removal('this extension', extension.pointer));
  const message = `Nothing that is loaded defines the extension ${quote(url)}.${hint || ' Add the guide that defines it, or correct the URL.'}`;
  run.report(EXTENSION.unknown, extension, message, atUrl(extension, { fixes }));
}

/** A guide may depend on another version of HL7's extension pack than the bundled one, which then stands in for it. */
function mayBeInPinnedPack(url: string, { definitions }: Run): boolean {
  return (
    url.startsWith(CORE_STRUCTURE) &&
    definitions.standIns.some(
      ({ source }) => source.origin === 'bundled' && source.name.startsWith('hl7.fhir.uv.extensions'),
    )
  );
}
