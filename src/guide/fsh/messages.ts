// SUSHI's messages as findings: one for each cause, at its line, and no error for what a missing package explains.
import type { Definitions } from '../../fhir/definitions.js';
import { packagesThatMayDefine } from '../../fhir/missing-packages.js';
import type { Resolution } from '../../packages/dependencies.js';
import { packageLabel } from '../../packages/package.js';
import { likelyOwners } from '../dependencies.js';
import type { Finding, Place } from '../model.js';
import { finding, listOf } from '../rules.js';
import type { Compilation, CompiledResource } from './compilation.js';

type Message = Compilation['messages'][number];

export interface FshSurroundings {
  definitions: Definitions;
  resolutions: readonly Resolution[];
}

const NOT_FOUND = /not (be )?found|cannot (find|resolve)|no definition|unable to locate/i;
const LOST_ENTITY = /^(?:Parent|InstanceOf) \S+ not found for (\S+)/;
const LOST_SLICE = /^Cannot create (\S+) extension/;
/** What SUSHI says when a rule names an entity or a slice that it gave up on. */
const NAMES_ENTITY =
  /^(?:Parent|InstanceOf) (\S+) not found|^The type "(.+?)" does not match|^Cannot find the entity referenced at (\S+?)\.\s|definition for Instance: (\S+?)\.\s/;
const NAMES_PATH = /^No element found at path (\S+)|^The element or path you referenced does not exist: (\S+)/;

/** `fallback` is the file for a message that has no place. */
export function fshFindings(
  { messages, resources }: Compilation,
  fallback: string,
  around: FshSurroundings,
): Finding[] {
  const effects = new Map<Message, Message[]>();
  for (const message of messages) {
    const cause = firstCause(message, messages);
    effects.set(cause, [...(effects.get(cause) ?? []), message]);
  }
  return [...effects].map(([{ severity, message, place }, all]) => {
    const suspects = suspectsOf(message, around);
    const others = all.flatMap((each) => (each.place && !isSameLine(each.place, place) ? [each.place] : []));
    const sentences = [
      message.trim().replace(/(?<![.?!])$/, '.'),
      suspects.length > 0 && `It may be defined in a missing dependency: ${listOf(suspects)}.`,
      others.length > 0 &&
        `What relies on it is skipped too: ${listOf(others.map(({ file, line }) => `${file}:${line}`))}.`,
    ];
    return finding(
      severity === 'error' && suspects.length === 0 ? 'fsh-error' : 'fsh-warning',
      place ?? placeOfElement(message, resources) ?? { file: fallback },
      sentences.filter(Boolean).join(' '),
    );
  });
}

function firstCause(message: Message, messages: readonly Message[]): Message {
  const chain = [message];
  for (const effect of chain) {
    const cause = messages.find((other) => !chain.includes(other) && explains(other, effect));
    if (cause) chain.push(cause);
  }
  return chain.at(-1) ?? message;
}

function explains(cause: Message, effect: Message): boolean {
  const entity = LOST_ENTITY.exec(cause.message)?.[1];
  if (entity)
    return captured(NAMES_ENTITY, effect)
      .split(/[\s()|]+/)
      .includes(entity);
  const slice = LOST_SLICE.exec(cause.message)?.[1];
  return (
    slice !== undefined &&
    cause.place?.file === effect.place?.file &&
    captured(NAMES_PATH, effect).includes(`[${slice}]`)
  );
}

function captured(pattern: RegExp, { message }: Message): string {
  return pattern.exec(message)?.slice(1).find(Boolean) ?? '';
}

function isSameLine(one: Place, other: Place | undefined): boolean {
  return one.file === other?.file && one.line === other.line;
}

/** The missing packages that may define what a message misses. A name, unlike a URL, could be in any of them. */
function suspectsOf(message: string, { definitions, resolutions }: FshSurroundings): string[] {
  const urls = (message.match(/https?:[^\s\]"')]*[\w-]/g) ?? []).filter((url) => !definitions.find(url));
  const owners = urls.flatMap((url) => likelyOwners(url, resolutions, definitions));
  if (owners.length > 0) return owners.map(({ request }) => packageLabel(request));
  return NOT_FOUND.test(message) ? packagesThatMayDefine(urls[0] ?? '', definitions.missingDependencies) : [];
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
