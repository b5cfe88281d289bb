// https://hl7.org/fhir/extensibility.html and https://hl7.org/fhir/defining-extensions.html
import { parseCanonical } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { parseCrossVersionUrl } from '../../../fhir/other-releases-extensions.js';
import { closest } from '../../../fhir/suggest.js';
import { CROSS_VERSION, EXTENSION } from '../../../issues/rules/extensions.js';
import type { ElementRules } from '../../element-rules.js';
import { changeToAny } from '../../fixes.js';
import type { Fix } from '../../../issues/issue.js';
import { applyProfile, profilesApplied } from '../../profile-walk.js';
import { isAbsoluteUri } from '../../restful-url.js';
import type { Run } from '../../run.js';
import { extensionUrlOf } from '../../slicing/criteria.js';
import { aType, didYouMean, quote, quoteList } from '../../../issues/wording.js';
import { checkContext, isOnResourceId, reportOnResourceId } from './context.js';
import { allowsUnstatedType, repeatsByDesign } from './errata.js';
import { atUrl } from './at-url.js';
import { checkNarrativeLink } from './narrative-links.js';
import { reportUndefined } from './undefined-extension.js';

export function checkExtension(extension: InstanceNode, run: Run): void {
  const url = extension.child('url');
  if (typeof url?.value !== 'string' || url.companion || run.faults.isUnreadable(url)) return;
  const isSound = checkContent(extension, run);
  if (!isSound) run.faults.markAttempted(extension, 'value');
  if (isAbsoluteUri(url.value)) {
    run.later(isOnResourceId(extension) ? reportOnResourceId : checkAfterProfiles, extension);
  } else if (extension.parent && extension.parent.type.name !== 'Extension') {
    const message = `The extension's \`url\` must be the absolute URL of its definition, but is ${quote(url.value)}. Only the parts of a complex extension have plain names.`;
    run.report(EXTENSION.url, url, message);
  }
}

/** `ext-1`: a value or nested extensions, not both. */
function checkContent(extension: InstanceNode, run: Run): boolean {
  const [hasValue, hasParts] = [extension.child('value') !== undefined, extension.child('extension') !== undefined];
  if (hasValue !== hasParts) return true;
  const wasAttempted = run.faults.wasAttempted(extension, 'value') || run.faults.wasAttempted(extension, 'extension');
  if (!hasParts) run.faults.markAttempted(extension, 'extension');
  if (!hasValue && wasAttempted) return false;
  const found = hasValue ? 'has both a value and nested extensions' : 'has neither a value nor nested extensions';
  const message = `The extension ${quote(extension.text('url'))} ${found}, but must have one or the other (\`ext-1\`).`;
  run.report(EXTENSION.content, extension, message);
  if (hasValue) run.faults.markUnreadable(extension);
  return false;
}

/** An instance does not say which version of an extension it means, but a profile of the resource around it may. */
function checkAfterProfiles(extension: InstanceNode, run: Run): void {
  run.later(checkDefinition, extension);
}

function editionsMeant(extension: InstanceNode, url: string, run: Run): readonly ElementRules[] {
  const usual = run.compiler.extensionEditions(url);
  const pinned = profilesApplied(extension, run).find(({ profile, tree }) => profile === url && !tree.parent);
  return pinned && !usual.includes(pinned) ? [pinned] : usual;
}

function checkDefinition(extension: InstanceNode, run: Run): void {
  const { url, version } = parseCanonical(extension.text('url') ?? '');
  if (version !== undefined) {
    const fixes: Fix[] = [{ kind: 'set', title: 'Remove the version', value: url }];
    return run.report(
      EXTENSION.url,
      extension,
      `An extension's \`url\` must not name a version. Write ${quote(url)}.`,
      atUrl(extension, { fixes }),
    );
  }
  const editions = editionsMeant(extension, url, run);
  const rules = editions.find((edition) => acceptsValue(edition, extension)) ?? editions[0];
  if (!rules) return reportUndefined(extension, url, run);
  if (rules.structure.type !== 'Extension') {
    const message = `${quote(url)} is a profile of ${quote(rules.structure.type)}, not the definition of an extension.`;
    return run.report(EXTENSION.url, extension, message, atUrl(extension));
  }
  if (extension.parent) {
    checkModifier(extension, rules, run);
    checkContext(extension, editions, run);
    // An element's extension may stand once for each repeat of a parent that this release lacks.
    if (!repeatsByDesign(url) && !isCrossVersion(rules)) checkRepeats(extension, rules, run);
  }
  if (run.faults.isUnreadable(extension) || !checkParts(extension, rules, run)) return;
  if (allowsUnstatedType(url, extension.child('value')?.type.name)) return;
  if (isCrossVersion(rules) && !acceptsValue(rules, extension)) return reportCrossVersionType(extension, rules, run);
  applyProfile(extension, rules, run);
  checkNarrativeLink(extension, url, run);
}

function isCrossVersion({ profile }: ElementRules): boolean {
  return parseCrossVersionUrl(profile) !== undefined;
}

function reportCrossVersionType(extension: InstanceNode, rules: ElementRules, run: Run): void {
  const value = extension.child('value') ?? extension;
  const types = partOf(rules, 'value')?.element.type?.map(({ code }) => code) ?? [];
  const message = `The value is ${aType(value.type.name)}, but ${rules.owner} takes ${quoteList(types)}.`;
  run.report(CROSS_VERSION.invalid, value, message, { part: 'name', source: rules.source });
}

function partOf(rules: ElementRules, name: string): ElementRules | undefined {
  return rules.children.find(({ tree }) => tree.name.startsWith(name));
}

function acceptsValue(rules: ElementRules, extension: InstanceNode): boolean {
  const [value, stated] = [extension.child('value'), partOf(rules, 'value')];
  return !value || !stated || (stated.max > 0 && stated.allowsTypeOf(value));
}

/** https://hl7.org/fhir/extensibility.html#modifierExtension */
function checkModifier(extension: InstanceNode, rules: ElementRules, run: Run): void {
  const { element, owner, source } = rules;
  // A cross-version extension may stand on the element whose value it replaces, which has no `modifierExtension`.
  if (isCrossVersion(rules) && !extension.parent?.type.elements.has('modifierExtension')) return;
  const isModifier = element.isModifier === true;
  if (isModifier === (extension.name === 'modifierExtension')) return;
  const [kind, place] = isModifier ? ['is', 'modifierExtension'] : ['is not', 'extension'];
  const message = `As ${owner} ${kind} a modifier, it belongs in ${quote(place)}, not in ${quote(extension.name)}. Move it there.`;
  // An element such as STU3's `Patient.animal` is a modifier in one release and an ordinary extension in the next.
  run.report(EXTENSION.modifier, extension, message, {
    source,
    severity: isCrossVersion(rules) ? 'information' : undefined,
  });
}

function countsByUrl(holder: InstanceNode): Map<unknown, InstanceNode[]> {
  const groups = new Map<unknown, InstanceNode[]>();
  for (const child of holder.children) {
    if (child.type.name !== 'Extension') continue;
    const group = groups.get(child.json?.url);
    if (group) group.push(child);
    else groups.set(child.json?.url, [child]);
  }
  return groups;
}

/** The cardinality of a definition's root element limits how often the extension stands on one element. */
function checkRepeats(extension: InstanceNode, { max, owner, source }: ElementRules, run: Run): void {
  const { parent, index, json } = extension;
  if (!parent || index < max || max === 0 || run.note(countsByUrl, parent).get(json?.url)?.[max] !== extension) return;
  const message = `This element has ${owner} more than ${max === 1 ? 'once' : `${max} times`}, which its definition does not allow.`;
  run.report(EXTENSION.repeated, extension, message, { source, because: parent });
}

/** Returns false if the extension is simple where it should be complex, or the reverse. Its content is then not checked. */
function checkParts(extension: InstanceNode, rules: ElementRules, run: Run): boolean {
  const [nested, value, parts] = [partOf(rules, 'extension'), partOf(rules, 'value'), extension.all('extension')];
  if (!nested || !value) return true;
  if (parts.length === 0 && value.max > 0) return true;
  const { owner, source } = rules;
  const urls = nested.slices.map(({ tree }) => extensionUrlOf(tree, run.definitions));
  const names = urls.filter((url) => url !== undefined);
  const isSimple = nested.max === 0 || (value.min > 0 && names.length === 0);
  if (isSimple ? parts.length > 0 : value.max === 0 && extension.child('value')) {
    const wanted = isSimple
      ? 'a value, not nested extensions'
      : `nested extensions${names.length > 0 ? ` (${quoteList(names)})` : ''}, not a value`;
    const broken = isCrossVersion(rules) ? CROSS_VERSION.invalid : EXTENSION.content;
    run.report(broken, extension, `This is ${owner}, which takes ${wanted}.`, { source });
    run.faults.markUnreadable(extension);
    return false;
  }
  for (const part of parts) {
    const name = part.text('url');
    if (!name || isAbsoluteUri(name)) continue;
    const slice = nested.slices[urls.indexOf(name)];
    if (slice) checkParts(part, slice, run);
    else reportUnknownPart(part, names, rules, run);
  }
  return true;
}

function reportUnknownPart(part: InstanceNode, names: readonly string[], rules: ElementRules, run: Run): void {
  const { owner, source } = rules;
  const name = part.text('url') ?? '';
  if (isCrossVersion(rules) && names.length === 0) {
    const message = `${quote(name)} was not checked, because ${owner} does not describe parts that are nested so deeply.`;
    return run.report(CROSS_VERSION.unchecked, part, message, atUrl(part, { source }));
  }
  const meant = closest(name, names);
  const hint = didYouMean(meant) || (names.length > 0 ? ` Its parts are ${quoteList(names, 'and')}.` : '');
  const fixes = changeToAny(meant);
  const details = atUrl(part, { source, fixes });
  // The part that was meant is not also missing.
  if (isCrossVersion(rules) && part.parent) run.faults.markAttempted(part.parent, 'extension');
  run.report(
    isCrossVersion(rules) ? CROSS_VERSION.invalid : EXTENSION.part,
    part,
    `${quote(name)} is not a part of ${owner}.${hint}`,
    details,
  );
}
