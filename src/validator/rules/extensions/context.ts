// An extension SHALL be used only in its context: https://hl7.org/fhir/defining-extensions.html#context
import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import { upperFirst } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { listed, textsOf } from '../../../fhir/loose-json.js';
import type { Extension } from '../../../fhir/types.js';
import { FhirPathError } from '../../../fhirpath/engine.js';
import { asBoolean } from '../../../fhirpath/values.js';
import { EXTENSION_CONTEXT } from '../../../issues/rules/extensions.js';
import type { ElementRules } from '../../element-rules.js';
import { isOfKind } from '../../resource-kinds.js';
import { isAbsoluteUri } from '../../restful-url.js';
import type { Run } from '../../run.js';
import { quote, quoteList } from '../../../issues/wording.js';
import { hasFaultyVersionLimits, unstatedContext } from './errata.js';
import { atUrl } from './at-url.js';

const VERSION_LIMITS = `${CORE_STRUCTURE}version-specific-use`;

/** Undefined where it cannot be known. */
type IsAllowed = boolean | undefined;

/** `editions` are HL7's successive definitions of one extension; a place that any of them allows is fine. */
export function checkContext(extension: InstanceNode, editions: readonly ElementRules[], run: Run): void {
  const holder = extension.parent as InstanceNode;
  const rules = editions[0] as ElementRules;
  if (!editions.some(({ structure }) => isForRelease(structure, run))) {
    const message = `This is ${rules.owner}, which its definition does not allow in FHIR ${run.definitions.release}. Remove it, or use the element that has taken its place.`;
    return run.report(EXTENSION_CONTEXT.context, extension, message, atUrl(extension, { source: rules.source }));
  }
  const isAllowed = isInContext(holder, editions, run);
  if (!isAllowed) return reportContext(extension, rules, { isAllowed }, run);
  if (rules.structure.contextInvariant === undefined) return;
  for (const invariant of textsOf(rules.structure.contextInvariant)) {
    const holds = evaluate(() => {
      const { items, undecided } = run.fhirpath.run(invariant, holder, run, { extension: [extension] });
      return undecided ? undefined : asBoolean(items) === true;
    });
    if (holds || run.faults.touches(holder, new Set(invariant.match(/\w+/g)))) continue;
    return reportContext(extension, rules, { isAllowed: holds, invariant }, run);
  }
}

export function isOnResourceId({ parent }: InstanceNode): boolean {
  return parent?.name === 'id' && parent.parent?.type.kind === 'resource';
}

export function reportOnResourceId(extension: InstanceNode, run: Run): void {
  const message =
    "A resource's `id` is plain text, and cannot have extensions. Put this one on the resource or its `meta`.";
  run.report(EXTENSION_CONTEXT.context, extension, message, atUrl(extension));
}

/** A definition, or one of its contexts, may be limited to some versions of FHIR. */
function isForRelease(stated: { extension?: Extension[] }, { definitions }: Run): boolean {
  const limits = listed(listed(stated.extension).find(({ url }) => url === VERSION_LIMITS)?.extension);
  if (limits.length === 0) return true;
  const version = parseFloat(definitions.fhirVersion);
  const limit = (name: string): number => parseFloat(limits.find(({ url }) => url === name)?.valueCode ?? '');
  return !(version < limit('startFhirVersion') || version > limit('endFhirVersion'));
}

function reportContext(
  extension: InstanceNode,
  { structure, owner, source }: ElementRules,
  { isAllowed, invariant }: { isAllowed: IsAllowed; invariant?: string },
  run: Run,
): void {
  const { parent, type, name } = extension.parent as InstanceNode;
  const place = quote(parent && type.kind !== 'resource' ? `${parent.type.path}.${name}` : type.name);
  const details = atUrl(extension, { source });
  if (isAllowed === undefined) {
    const message = `Whether ${owner} may stand on ${place} was not checked, because its context cannot be evaluated offline.`;
    return run.report(EXTENSION_CONTEXT.unchecked, extension, message, details);
  }
  const allowed = listed(structure.context).flatMap((context) =>
    isForRelease(context, run) ? textsOf(context.expression) : [],
  );
  const message =
    invariant === undefined
      ? `This is on ${place}, but ${owner} may only be used on ${quoteList(allowed)}. Move or remove it.`
      : `${place} does not meet ${quote(invariant)}, which ${owner} requires of the element that it is on.`;
  run.report(EXTENSION_CONTEXT.context, extension, message, details);
}

function isInContext(holder: InstanceNode, editions: readonly ElementRules[], run: Run): IsAllowed {
  if (isSampleValue(holder)) return true;
  let isAllowed: IsAllowed = false;
  for (const { structure } of editions) {
    const unstated = unstatedContext(structure.url);
    const contexts = listed(structure.context);
    if (contexts.length === 0 || (unstated && isAt(holder, unstated))) return true;
    for (const context of contexts) {
      const found = matchesContext(holder, String(context.type), String(context.expression), run);
      if (found && (isForRelease(context, run) || hasFaultyVersionLimits(structure.url))) return true;
      if (found === undefined) isAllowed = undefined;
    }
  }
  return isAllowed;
}

/** An element definition's example, fixed value or pattern stands for the element that it describes. */
function isSampleValue({ name, parent }: InstanceNode): boolean {
  if (parent?.type.path === 'ElementDefinition.example') return name === 'value';
  return parent?.type.name === 'ElementDefinition' && ['fixed', 'pattern', 'defaultValue'].includes(name);
}

function matchesContext(holder: InstanceNode, type: string, expression: string, run: Run): IsAllowed {
  if (type === 'extension') return isInExtension(holder, expression);
  if (type === 'fhirpath') return evaluate(() => selectedBy(expression, holder, run));
  // Some of STU3's list several places in one.
  if (expression.includes(',')) return expression.split(',').some((place) => isAt(holder, place.trim()));
  const hash = expression.indexOf('#');
  if (hash < 0) return isAt(holder, plainPath(expression));
  const [profile, path] = [expression.slice(0, hash), plainPath(expression.slice(hash + 1))];
  if (!isAt(holder, path)) return false;
  if (!profile || profile === CORE_STRUCTURE + path.split('.')[0]) return true;
  const { rules } = run.compiler.profile(profile);
  let root: InstanceNode | undefined = holder;
  while (rules && root && !root.type.isA(rules.structure.type)) root = root.parent;
  if (!rules || !root) return undefined;
  const trial = run.trials.passed(root, rules);
  return trial?.undecided ? undefined : trial !== undefined;
}

/** A context is an element's id. One type of a choice becomes its JSON name; other slices stand for their element. */
function plainPath(id: string): string {
  return id
    .replace(/(?:\[x\])?\.ofType\((\w+)\)/g, (_, type: string) => upperFirst(type))
    .replace(/(\w+)\[x\]:(\1[A-Z]\w+)/g, '$2')
    .replace(/:[^.]+|\[x\]/g, '');
}

/** Whether the node is at a path, which may start from any type on the way down to it. */
function isAt(node: InstanceNode, path: string): boolean {
  // `Element` is how definitions say "anywhere", though a resource is not one.
  if (path === 'Element' || node.type.path === path || isOfKind(node.type, path)) return true;
  const dot = path.lastIndexOf('.');
  const name = path.slice(dot + 1);
  return (
    dot > 0 &&
    !!node.parent &&
    (node.name === name || node.property?.key === name) &&
    isAt(node.parent, path.slice(0, dot))
  );
}

/** On the extension or on its value; `url#part` names a part of a complex one. */
function isInExtension(holder: InstanceNode, expression: string): boolean {
  let host = holder.type.name === 'Extension' ? holder : holder.parent;
  if (host?.type.name !== 'Extension') return false;
  const [url, part] = expression.split('#');
  if (part !== undefined && host.text('url') !== part) return false;
  while (host && !isAbsoluteUri(host.text('url') ?? '')) host = host.parent;
  return host?.text('url') === url;
}

const selectionCache = (): Map<string, { selected: Set<unknown>; isComplete: boolean }> => new Map();

function selectedBy(expression: string, holder: InstanceNode, run: Run): IsAllowed {
  const { resource } = holder;
  const cache = run.note(selectionCache, resource);
  let selection = cache.get(expression);
  if (!selection) {
    const { items, undecided } = run.fhirpath.run(expression, resource, run);
    cache.set(expression, (selection = { selected: new Set(items), isComplete: undecided === undefined }));
  }
  const { selected, isComplete } = selection;
  return selected.has(holder) || (holder === resource && selected.has(true)) || (isComplete ? false : undefined);
}

function evaluate(test: () => IsAllowed): IsAllowed {
  try {
    return test();
  } catch (error) {
    if (error instanceof FhirPathError) return undefined;
    throw error;
  }
}
