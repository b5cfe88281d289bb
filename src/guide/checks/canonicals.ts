import { CORE_STRUCTURE, parseCanonical, typeUrl } from '../../fhir/canonical.js';
import type { Definitions } from '../../fhir/definitions.js';
import { textOf } from '../../fhir/loose-json.js';
import { likelyPackages, packagesThatMayDefine } from '../../fhir/missing-packages.js';
import { closest } from '../../fhir/suggest.js';
import { CANONICAL, GUIDE_PROFILE } from '../../issues/rules/build/artifacts.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import type { Resolution } from '../../packages/dependencies.js';
import { externalGap } from '../../terminology/external-systems.js';
import { implicitValueSet } from '../../terminology/implicit-value-sets.js';
import { STANDARD_SYSTEMS } from '../../terminology/standard-systems.js';
import { publishedTerminology } from '../../terminology/terminology.js';
import type { Item } from '../artifacts/items.js';
import type { AssembledGuide } from '../assemble.js';
import { dependencyFindings, likelyOwners } from '../dependencies/dependencies.js';
import type { Mention } from '../artifacts/mentions.js';
import { canonicalBase } from '../metadata.js';
import type { Finding, Place } from '../model.js';
import { finding, listOf } from '../finding.js';
import { isBorrowedFromR5 } from '../sources/resources.js';
import { UNRESOLVED_RULES } from './validation.js';

/** The specification also has questionnaires, libraries and guides, but the bundled packs hold only these kinds. */
const UNBUNDLED_CORE =
  /^http:\/\/hl7\.org\/fhir\/(?!(StructureDefinition|ValueSet|SearchParameter|OperationDefinition)\/)[A-Z]/;
const FOREIGN_VALUE_SET = /^(?!http:\/\/(hl7\.org\/fhir|terminology\.hl7\.org)\/ValueSet\/).+\/ValueSet\//;
/** If more value sets than this are unknown at one base URL, a source is missing and they are not typing mistakes. */
const MOST_TYPING_MISTAKES = 5;
/** The kinds of reference that must resolve for a profile to be applied. */
const ESSENTIAL = new Set<Mention['kind']>(['derives', 'type', 'target', 'extension']);

/** Reports canonical URLs that name nothing, snapshots that failed, and what each missing dependency affects. */
export function checkCanonicals(assembled: AssembledGuide): void {
  const { guide, source, items, resolutions } = assembled;
  const { definitions, metadata, findings } = guide;
  const affected = new Map<Resolution, Map<Item, Place>>();
  const foreign = new Map<string, [Mention, Item][]>();
  for (const item of items) {
    for (const mention of item.mentions.targets.filter((each) => isUnresolved(each, assembled))) {
      const place = item.source.placeOf(mention.pointer);
      const isOwn = mention.target.startsWith(`${metadata.canonical}/`);
      const owners = likelyOwners(mention.target, resolutions, definitions).filter(
        ({ request }) => !isOwn || (request.canonical && mention.target.startsWith(`${request.canonical}/`)),
      );
      for (const owner of owners) affected.set(owner, (affected.get(owner) ?? new Map<Item, Place>()).set(item, place));
      // The validator checks the URLs in examples, and may have reported this one in a definition already.
      if (owners.length > 0 || item.artifact.example || isReported(mention, item)) continue;
      const base = isOwn || ESSENTIAL.has(mention.kind) ? undefined : FOREIGN_VALUE_SET.exec(mention.target)?.[0];
      if (base) foreign.set(base, [...(foreign.get(base) ?? []), [mention, item]]);
      else findings.push(unresolved(mention, item, definitions));
    }
  }
  findings.push(
    ...[...foreign].flatMap(([base, uses]) => foreignValueSets(base, uses, definitions)),
    ...snapshotFindings(assembled, affected),
    ...dependencyFindings(resolutions, affected, source, definitions),
  );
}

function isReported({ pointer, target }: Mention, { artifact, source }: Item): boolean {
  if (target === source.missingBase) return true;
  return artifact.issues.some(
    (issue) =>
      issue.severity !== 'information' &&
      !UNRESOLVED_RULES.includes(issue.rule) &&
      issue.message.includes(parseCanonical(target).url) &&
      issue.pointer.every((step, index) => step === pointer[index]),
  );
}

function isUnresolved({ target, isCanonical, kind }: Mention, { guide }: AssembledGuide): boolean {
  // A query after `?` derives a value set or a code system from the definition at the URL before it.
  const canonical = target.replace(/[#?].*/, '');
  if (!isCanonical || guide.definitions.find(canonical) || UNBUNDLED_CORE.test(canonical)) return false;
  const { url } = parseCanonical(canonical);
  if (implicitValueSet(parseCanonical(target).url, guide.definitions)) return false;
  if (publishedTerminology(guide.definitions).records.hasExpansion({ url: target })) return false;
  if (kind !== 'binding' && (STANDARD_SYSTEMS.has(url) || externalGap(url))) return false;
  // A guide is named by its URL, but is not among its own definitions.
  if (url === guide.implementationGuide.url) return false;
  // Logical models derive from `Base` even in the releases that came before it.
  if (url === typeUrl('Base')) return false;
  if (isBorrowedFromR5(url.split(CORE_STRUCTURE)[1], guide.definitions)) return false;
  return !guide.metadata.dependencies.some(
    (each) => each.found && each.canonical && url.startsWith(`${each.canonical}/ImplementationGuide/`),
  );
}

function unresolved({ target, kind, pointer }: Mention, { artifact, source }: Item, definitions: Definitions): Finding {
  const { url, version } = parseCanonical(target);
  const versions = definitions.versionsOf(url).flatMap(({ entry }) => entry.version ?? []);
  const suspects = packagesThatMayDefine(url, definitions.missingDependencies);
  const isFault =
    ESSENTIAL.has(kind) && (suspects.length === 0 || canonicalBase(url) === canonicalBase(artifact.url ?? ''));
  const details = { slug: artifact.slug, severity: isFault ? ('error' as const) : ('warning' as const) };
  const report = (message: string): Finding => finding(CANONICAL.unresolved, source.placeOf(pointer), message, details);
  if (versions.length > 0) return report(`\`${url}\` has no version \`${version}\`; there is ${listOf(versions)}.`);
  if (kind === 'binding' && externalGap(url)) {
    return report(`\`${url}\` is a code system, but a binding needs a value set. Bind to one that includes it.`);
  }
  const meant = closest(url, urlsOf(definitions));
  const likely = likelyPackages(url, definitions);
  const remedy =
    likely.length > 0
      ? `Correct it, unless it is in a missing dependency: ${listOf(likely)}.`
      : 'Correct the URL, or declare the package that defines it.';
  const advice = meant ? `Did you mean \`${meant}\`?` : remedy;
  return report(`Nothing in the guide, its dependencies or FHIR itself has the URL \`${url}\`. ${advice}`);
}

/**
 * A national terminology service's value sets are often in no package. They get one finding, and not one for each use.
 */
function foreignValueSets(base: string, uses: [Mention, Item][], definitions: Definitions): Finding[] {
  const names = new Set(uses.map(([{ target }]) => target.slice(base.length)));
  const [[mention, item] = []] = uses;
  const isKnownBase = [...urlsOf(definitions)].some((url) => url.startsWith(base));
  if (!mention || !item || names.size <= MOST_TYPING_MISTAKES || isKnownBase)
    return uses.map((use) => unresolved(...use, definitions));
  const message = `Nothing in the guide or its dependencies has the ${names.size} value sets that it uses from \`${base}\`: ${listOf(names)}. Igloo asks no terminology server, so their codes go unchecked. Supply them with \`--ig <package.tgz or folder>\`.`;
  const details = { slug: item.artifact.slug, severity: 'warning' as const };
  return [finding(CANONICAL.unresolved, item.source.placeOf(mention.pointer), message, details)];
}

function* urlsOf({ sources }: Definitions): Generator<string> {
  for (const { entries } of sources) for (const { url } of entries) if (url !== undefined) yield url;
}

/**
 * The validator reports the faults in a differential. This reports the profiles that fail because of another profile.
 */
function snapshotFindings(
  { snapshotErrors, items, guide }: AssembledGuide,
  affected: Map<Resolution, Map<Item, Place>>,
): Finding[] {
  const byUrl = new Map(items.map((item) => [item.artifact.url, item]));
  const withErrors = new Set(guide.findings.filter(({ severity }) => severity === 'error').map(({ slug }) => slug));
  return [...snapshotErrors].flatMap(([item, error]) => {
    const { artifact, source } = item;
    const faultyProfile = byUrl.get(error.profile);
    const isOwn = faultyProfile === item && error.index !== undefined;
    const place = source.placeOf(isOwn ? ['differential', 'element', error.index] : ['baseDefinition']);
    if (isBorrowedFromR5(textOf(source.resource.type), guide.definitions)) {
      const message = `Igloo cannot apply a profile on R5's \`${String(source.resource.type)}\` in a guide for an earlier release.`;
      return [finding(SOURCE.unsupported, place, message, { slug: artifact.slug })];
    }
    const owners = [...affected.values()].filter(
      (users) => error.fault === 'missing-base' && faultyProfile && users.has(faultyProfile),
    );
    for (const users of owners) users.set(item, place);
    if (owners.length > 0 || withErrors.has(artifact.slug) || faultyProfile?.source.missingBase) return [];
    return [finding(GUIDE_PROFILE.snapshot, place, error.message, { slug: artifact.slug, path: error.elementId })];
  });
}
