// SUSHI's messages as findings: one for each cause, at its line, and no error for what a missing package explains.
import type { Definitions } from '../../fhir/definitions.js';
import { likelyPackages, packagesThatMayDefine } from '../../fhir/missing-packages.js';
import { FSH } from '../../issues/rules/build/fsh.js';
import type { Resolution } from '../../packages/dependencies.js';
import { packageLabel } from '../../packages/package.js';
import { likelyOwners } from '../dependencies/dependencies.js';
import type { Finding, Place } from '../model.js';
import { finding, listOf } from '../finding.js';
import type { Compilation, CompiledResource, FshMessage } from './compilation.js';

export interface FshSurroundings {
  definitions: Definitions;
  resolutions: readonly Resolution[];
}

const NOT_FOUND =
  /not (be )?found|cannot (find|resolve)|no definition|unable to locate|^Resolved value .* is not a valid URI/i;
const LOST_SLICE = /^Cannot create (\S+) extension; .* for: (\S+)/;
const LOST_PATH = /^(?:No element found at path|The element or path you referenced does not exist:) (\S+)/;
const OVERFLOW = 'Maximum call stack size exceeded';
/** A step into a slice or an extension by its name, which a definition in another package may give. */
const NAMED_STEP = /\[(?!(\d+|[x+=])\])/;

/** `fallback` is the file for a message that has no place. */
export function fshFindings(
  { messages: all, resources }: Compilation,
  fallback: string,
  around: FshSurroundings,
): Finding[] {
  // A rule without a place is one that SUSHI inferred from a written one, which has failed too.
  const messages = all.filter(({ message, place }) => place || !LOST_PATH.test(message));
  const effects = new Map<FshMessage, FshMessage[]>();
  for (const message of messages) {
    const cause = causeOf(message, messages, around);
    effects.set(cause, [...(effects.get(cause) ?? []), message]);
  }
  return [...effects].map(([cause, caused]) => {
    const { severity, message, place } = cause;
    const suspects = suspectsOf(cause, around);
    const others = caused.flatMap((each) => (each.place && !isSameLine(each.place, place) ? [each.place] : []));
    const sentences = [
      message
        .replace(OVERFLOW, 'This derives from or holds itself, directly or through others, so it is skipped')
        .trim()
        .replace(/(?<![.?!])$/, '.'),
      suspects.length > 0 && `It may be defined in ${missingDependency(urlsIn(message)[0], suspects, around)}.`,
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

/** The message that explains another; itself if none does. The absence of a definition comes before its effects. */
function causeOf(effect: FshMessage, messages: readonly FshMessage[], around: FshSurroundings): FshMessage {
  if (effect.absentee) return messages.find(({ absentee }) => absentee === effect.absentee) ?? effect;
  const path = LOST_PATH.exec(effect.message)?.[1];
  if (path === undefined) return effect;
  const losesSlice = ({ message }: FshMessage): boolean =>
    LOST_SLICE.exec(message)
      ?.slice(1)
      .some((name) => path.includes(`[${name}]`)) ?? false;
  const isAlike = ({ message, absentee }: FshMessage): boolean =>
    !absentee && namedStem(LOST_PATH.exec(message)?.[1] ?? '') === namedStem(path);
  const near = messages.filter(({ place }) => place?.file === effect.place?.file);
  const isExcused = suspectsOf(effect, around).length > 0;
  return near.find(losesSlice) ?? messages.find(losesSlice) ?? (isExcused ? near.find(isAlike) : undefined) ?? effect;
}

/** A path up to the end of its first named step. */
function namedStem(path: string): string {
  const start = path.search(NAMED_STEP);
  return start < 0 ? '' : path.slice(0, path.indexOf(']', start));
}

function isSameLine(one: Place, other: Place | undefined): boolean {
  return one.file === other?.file && one.line === other.line;
}

function urlsIn(message: string): string[] {
  return message.match(/https?:[^\s\]"'`)]*[\w-]/g) ?? [];
}

/** A name may be in any package, but a URL is put down only to one whose base fits it. */
function missingDependency(url: string | undefined, suspects: string[], { definitions }: FshSurroundings): string {
  const named = url === undefined || definitions.find(url) ? suspects : likelyPackages(url, definitions);
  return named.length > 0 ? `a missing dependency: ${listOf(named)}` : 'a package that a missing dependency needs';
}

/** The missing packages that may define what a message misses. A name, unlike a URL, could be in any of them. */
function suspectsOf({ message, absentee }: FshMessage, { definitions, resolutions }: FshSurroundings): string[] {
  const { missingDependencies } = definitions;
  const urls = urlsIn(message).filter((url) => !definitions.find(url));
  const owners = urls.flatMap((url) => likelyOwners(url, resolutions, definitions));
  if (owners.length > 0) return owners.map(({ request }) => packageLabel(request));
  const path = LOST_PATH.exec(message)?.[1];
  if (path === undefined ? !NOT_FOUND.test(message) : !NAMED_STEP.test(path)) return [];
  const suspects = packagesThatMayDefine(urls[0] ?? '', missingDependencies);
  // A package that is known to hold only its own URLs may still hold any name.
  return suspects.length === 0 && urls.length === 0 && (absentee ?? path) ? [...missingDependencies] : suspects;
}

/** A message about an element comes without a place, so the first rule that reaches into that element stands for it. */
function placeOfElement(message: string, resources: readonly CompiledResource[]): Place | undefined {
  const [, type, path] = /\belement ([A-Z]\w+)\.([\w.]*\w)/.exec(message) ?? [];
  if (type === undefined) return undefined;
  return resources
    .filter(({ resource }) => resource.resourceType === type || resource.type === type)
    .flatMap(({ rules }) => rules)
    .find(([written]) => written.replace(/\[[^\]]*\]/g, '').startsWith(`${path}.`))?.[2];
}
