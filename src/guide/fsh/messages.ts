// Turns SUSHI's messages into findings, one for each root cause. An error that a missing package may explain becomes a
// warning.
import type { Definitions } from '../../fhir/definitions.js';
import { likelyPackages, packagesThatMayDefine } from '../../fhir/missing-packages.js';
import { FSH } from '../../issues/rules/build/fsh.js';
import type { Resolution } from '../../packages/dependencies.js';
import { packageLabel } from '../../packages/package.js';
import { likelyOwners } from '../dependencies/dependencies.js';
import type { Finding, Place } from '../model.js';
import { finding, listOf } from '../finding.js';
import type { Compilation, CompiledResource, FshMessage } from './compilation.js';

export interface FshContext {
  definitions: Definitions;
  resolutions: readonly Resolution[];
}

const NOT_FOUND =
  /not (be )?found|cannot (find|resolve|use canonical URL)|no definition|unable to locate|^Resolved value .* is not a valid URI/i;
const SLICE_NOT_CREATED = /^Cannot create (\S+) extension; .* for: (\S+)/;
const PATH_NOT_FOUND = /^(?:No element found at path|The element or path you referenced does not exist:) (\S+)/;
const OVERFLOW = 'Maximum call stack size exceeded';
/**
 * Matches a path step that names a slice or an extension, such as `[race]`, but not an index such as `[0]` or `[+]`.
 */
const NAMED_STEP = /\[(?!(\d+|[x+=])\])/;

/** `fallback` is the file at which to report a message that has no location. */
export function fshFindings(
  { messages: all, resources }: Compilation,
  fallback: string,
  context: FshContext,
): Finding[] {
  // A path error without a location is about a rule that SUSHI inferred. The written rule has its own error.
  const messages = all.filter(({ message, place }) => place || !PATH_NOT_FOUND.test(message));
  const effects = new Map<FshMessage, FshMessage[]>();
  for (const message of messages) {
    const cause = causeOf(message, messages, context);
    effects.set(cause, [...(effects.get(cause) ?? []), message]);
  }
  return [...effects].map(([cause, caused]) => {
    const { severity, message, place } = cause;
    const suspects = suspectsOf(cause, context);
    const others = caused.flatMap((each) => (each.place && !isSameLine(each.place, place) ? [each.place] : []));
    const sentences = [
      message
        .replace(OVERFLOW, 'This derives from or holds itself, directly or through others, so it is skipped')
        .trim()
        .replace(/(?<![.?!])$/, '.'),
      suspects.length > 0 && `It may be defined in ${missingDependency(urlsIn(message)[0], suspects, context)}.`,
      others.length > 0 &&
        `What relies on it is skipped too: ${listOf(others.map(({ file, line }) => `${file}:${line}`))}.`,
    ];
    return finding(
      severity === 'error' && suspects.length === 0 ? FSH.error : FSH.warning,
      place ?? placeOfElement(message, resources) ?? { file: fallback },
      sentences.filter(Boolean).join(' '),
    );
  });
}

/** The message that reports the root cause of `effect`, such as a missing definition; `effect` itself if none does. */
function causeOf(effect: FshMessage, messages: readonly FshMessage[], context: FshContext): FshMessage {
  if (effect.missingBase) return messages.find(({ missingBase }) => missingBase === effect.missingBase) ?? effect;
  const path = PATH_NOT_FOUND.exec(effect.message)?.[1];
  if (path === undefined) return effect;
  const isAboutItsSlice = ({ message }: FshMessage): boolean =>
    SLICE_NOT_CREATED.exec(message)
      ?.slice(1)
      .some((name) => path.includes(`[${name}]`)) ?? false;
  const isAlike = ({ message, missingBase }: FshMessage): boolean =>
    !missingBase && pathToFirstName(PATH_NOT_FOUND.exec(message)?.[1] ?? '') === pathToFirstName(path);
  const inSameFile = messages.filter(({ place }) => place?.file === effect.place?.file);
  const mayBeInMissingPackage = suspectsOf(effect, context).length > 0;
  return (
    inSameFile.find(isAboutItsSlice) ??
    messages.find(isAboutItsSlice) ??
    (mayBeInMissingPackage ? inSameFile.find(isAlike) : undefined) ??
    effect
  );
}

/** A path up to its first slice or extension name: `extension[race` for `extension[race].value[x]`. */
function pathToFirstName(path: string): string {
  const start = path.search(NAMED_STEP);
  return start < 0 ? '' : path.slice(0, path.indexOf(']', start));
}

function isSameLine(one: Place, other: Place | undefined): boolean {
  return one.file === other?.file && one.line === other.line;
}

function urlsIn(message: string): string[] {
  return message.match(/https?:[^\s\]"'`)]*[\w-]/g) ?? [];
}

/** Says where a definition may be. For an unknown URL, it names only the packages whose canonical base matches. */
function missingDependency(url: string | undefined, suspects: string[], { definitions }: FshContext): string {
  const named = url === undefined || definitions.find(url) ? suspects : likelyPackages(url, definitions);
  return named.length > 0 ? `a missing dependency: ${listOf(named)}` : 'a package that a missing dependency needs';
}

/** The missing packages that may define what SUSHI could not find. A name, unlike a URL, could be in any of them. */
function suspectsOf({ message, missingBase }: FshMessage, { definitions, resolutions }: FshContext): string[] {
  const { missingDependencies } = definitions;
  const urls = urlsIn(message).filter((url) => !definitions.find(url));
  const owners = urls.flatMap((url) => likelyOwners(url, resolutions, definitions));
  if (owners.length > 0) return owners.map(({ request }) => packageLabel(request));
  const path = PATH_NOT_FOUND.exec(message)?.[1];
  if (path === undefined ? !NOT_FOUND.test(message) : !NAMED_STEP.test(path)) return [];
  const suspects = packagesThatMayDefine(urls[0] ?? '', missingDependencies);
  // No package was suspected by URL, but the message is about a name, which any missing package could define.
  return suspects.length === 0 && urls.length === 0 && (missingBase ?? path) ? [...missingDependencies] : suspects;
}

/** SUSHI gives no location for a message about an element, so use that of the first rule for a child of the element. */
function placeOfElement(message: string, resources: readonly CompiledResource[]): Place | undefined {
  const [, type, path] = /\belement ([A-Z]\w+)\.([\w.]*\w)/.exec(message) ?? [];
  if (type === undefined) return undefined;
  return resources
    .filter(({ resource }) => resource.resourceType === type || resource.type === type)
    .flatMap(({ rules }) => rules)
    .find(([written]) => written.replace(/\[[^\]]*\]/g, '').startsWith(`${path}.`))?.[2];
}
