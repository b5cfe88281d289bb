import { choiceValue } from '../../../fhir/element.js';
import { objectOf, objectsOf, textOf } from '../../../fhir/loose-json.js';
import { RELEASES } from '../../../fhir/release.js';
import { asJson } from '../../../fhir/types.js';
import { renderInlineMarkdown } from '../../text/markdown.js';
import type { Artifact, Dependency } from '../../model.js';
import { escapeHtml } from '../../text/sanitize.js';
import type { Scope } from '../../addresses/site-map.js';
import type { GuideSource } from '../../sources/guide-source.js';
import { readExpansionParameters } from '../../terminology/expansion-parameters.js';
import { artifactFragment } from './artifact-fragments.js';
import { anchor, artifactAnchor, canonicalAnchor, rows, table, wordsOf } from './fragment-html.js';
import { ipStatements } from './ip-statements.js';

const GUIDE_FRAGMENTS: [RegExp, (scope: Scope, source: GuideSource) => string][] = [
  [/^dependency-table(-short|-nontech)?$/, dependencyTable],
  [/^globals-table$/, globalsTable],
  [/^ip-statements$/, ipStatements],
  [/^cross-version-analysis(-inline)?$/, fhirVersion],
  [/^expansion-params$/, expansionParameters],
  [/^summary-extensions$/, (scope) => summaryTable('Extension', scope)],
  [/^summary-observations$/, (scope) => summaryTable('Observation', scope)],
];

/** The content of an include that the IG Publisher or SUSHI generates. It is not yet sanitised. */
export function generatedFragment(file: string, scope: Scope, source: GuideSource): string | undefined {
  if (file === 'fsh-link-references.md') return linkReferences(scope);
  // A multilingual template adds the language to the name.
  const names = [file, file.replace(/-[a-z]{2}(-[A-Z]{2})?\.xhtml$/, '.xhtml')];
  return names
    .map((name) => guideFragment(name, scope, source) ?? artifactFragment(name, scope))
    .find((html) => html !== undefined);
}

/** SUSHI's own include, which makes `[Name]` a link to that artifact. */
function linkReferences({ guide }: Scope): string {
  const lines = guide.artifacts.map(({ fshName, resource, slug }) => {
    const name = fshName ?? textOf(asJson(resource).name) ?? resource.id ?? slug;
    return `[${name.replace(/[[\]\\]/g, '\\$&').replace(/\s+/g, ' ')}]: ${slug}.html\n`;
  });
  return lines.join('');
}

function guideFragment(file: string, scope: Scope, source: GuideSource): string | undefined {
  const name = /^(.+)\.xhtml$/.exec(file)?.[1] ?? '';
  return GUIDE_FRAGMENTS.find(([pattern]) => pattern.test(name))?.[1](scope, source) ?? artifactList(name, scope);
}

/** `list-valuesets`, `table-name-profiles`, `list-simple-operationdefinitions`: items or rows, without their parent. */
function artifactList(name: string, scope: Scope): string | undefined {
  const [, form, isSimple, plural = ''] = /^(list|table)-(simple-)?(?:name-)?([a-z]+)$/.exec(name) ?? [];
  const { artifacts, definitions } = scope.guide;
  const types = [...definitions.model.resourceTypeNames(), 'Requirements', 'ActorDefinition', 'TestPlan'];
  const spells = (word: string): boolean => [word, `${word}s`, `${word}es`, word.replace(/y$/, 'ies')].includes(plural);
  const kindOf = ({ resource }: Artifact): string => {
    const { kind, type, derivation } = asJson(resource);
    if (resource.resourceType !== 'StructureDefinition') return '';
    return kind === 'logical'
      ? 'logical'
      : type === 'Extension'
        ? 'extension'
        : derivation === 'constraint'
          ? 'profile'
          : 'resource';
  };
  if (![...types.map((type) => type.toLowerCase()), 'logical', 'extension', 'profile'].some(spells)) return undefined;
  const chosen = artifacts.filter((each) => spells(each.resource.resourceType.toLowerCase()) || spells(kindOf(each)));
  const cells = chosen.map((each) => [artifactAnchor(each), ...(isSimple ? [] : [descriptionOf(each)])]);
  return form === 'table' ? rows(cells) : cells.map((parts) => `<li>${parts.join(' ')}</li>`).join('\n');
}

function descriptionOf({ description = '' }: Artifact): string {
  return renderInlineMarkdown(description);
}

function summaryTable(type: string, scope: Scope): string {
  const chosen = scope.guide.artifacts.filter(({ resource, example }) => !example && asJson(resource).type === type);
  const words = wordsOf(scope);
  return table(
    [words.name, words.description],
    chosen.map((each) => [artifactAnchor(each), descriptionOf(each)]),
  );
}

function dependencyTable(scope: Scope): string {
  const { metadata, definitions } = scope.guide;
  const words = wordsOf(scope);
  const { corePackage, version, specification } = RELEASES[definitions.release];
  const declared = metadata.dependencies.filter(({ inferred, packageId }) => !inferred && packageId !== corePackage);
  const core: Dependency = { packageId: corePackage, version, canonical: specification, found: true };
  const cells = [core, ...declared].map((each) => [
    `<code>${escapeHtml(each.packageId)}</code>${each.found ? '' : ` (${words.missing})`}`,
    escapeHtml([each.version, each.usedVersion].filter(Boolean).join(' → ')),
    each.canonical ? anchor(each.canonical, each.canonical) : '',
  ]);
  return table([words.package, words.version, words.canonical], cells);
}

function globalsTable(scope: Scope): string {
  const words = wordsOf(scope);
  const cells = objectsOf(scope.guide.implementationGuide.global).map(({ type, profile }) =>
    [type, objectOf(profile).reference ?? profile].map((target) => canonicalAnchor(textOf(target) ?? '', scope)),
  );
  return cells.length > 0 ? table([words.type, words.profile], cells) : `<p>${words.noGlobals}</p>`;
}

function fhirVersion(scope: Scope): string {
  const { fhirVersion: version, packageId } = scope.guide.metadata;
  return `<p>${wordsOf(scope).oneVersion} ${escapeHtml(version)} (${anchor('package.tgz', packageId)}).</p>`;
}

/** From the file that `path-expansion-params` names, or else from the guide's Parameters resources. */
function expansionParameters(scope: Scope, source: GuideSource): string {
  const words = wordsOf(scope);
  const named = readExpansionParameters(source, scope.guide);
  const amongArtifacts = scope.guide.artifacts
    .filter(({ resource }) => resource.resourceType === 'Parameters')
    .flatMap(({ resource }) => objectsOf(asJson(resource).parameter))
    .filter(({ name }) =>
      /^((force-|check-)?system-version|default-(valueset|canonical)-version|displayLanguage)$/.test(String(name)),
    );
  const cells = (named.length > 0 ? named : amongArtifacts).map((parameter) =>
    [parameter.name, choiceValue(parameter, 'value')?.value].map((cell) => escapeHtml(String(cell))),
  );
  return cells.length > 0 ? table([words.name, words.value], cells) : `<p>${words.noParameters}</p>`;
}
