// What authors who write for HL7's tools may leave out of a resource, since the tools put it in.
import { objectOf, objectsOf, textOf } from '../../fhir/loose-json.js';
import type { TypeModel } from '../../fhir/type-model.js';
import type { JsonObject, Resource } from '../../fhir/types.js';
import { cloneJson } from '../../formats/exact-number.js';
import { hashOf, Memo } from '../cache/memo.js';
import type { GuideMetadata } from '../model.js';
import { attachFiles, filesToAttach } from './attachments.js';
import type { GuideSource } from './guide-source.js';
import type { SourceResource } from './resource-files.js';
import { withValue } from './with-value.js';

type Completion = (resource: JsonObject) => void;

const SEARCH_PARAMETERS = /^([A-Z]\w+)-search-params$/;

const completed = new Memo<SourceResource>();

export function withPublisherDefaults(
  source: SourceResource,
  guide: GuideSource,
  metadata: GuideMetadata,
  model: TypeModel,
): SourceResource {
  const { canonical, date = '' } = metadata;
  const files = filesToAttach(source, guide);
  const completions = [
    withoutEmptyNarrative(source.resource),
    identified(source.resource, metadata, model),
    withElementIds(source.resource),
    asSearchParameters(source.resource, canonical),
    files.size > 0 ? (resource: JsonObject): void => attachFiles(resource, files) : undefined,
  ].filter((each) => each !== undefined);
  if (completions.length === 0) return source;
  const hash = hashOf([source.hash, canonical, date, ...files.values()]);
  return completed.get(`${guide.location} ${source.place.file} ${source.place.line}`, [source, hash], () => {
    const resource = cloneJson(source.resource);
    for (const complete of completions) complete(resource);
    return { ...withValue(source, resource), hash };
  });
}

/** A `text` without a `div` asks the IG Publisher for a narrative. Here the resource's page serves instead. */
function withoutEmptyNarrative({ text }: JsonObject): Completion | undefined {
  const { status, div } = objectOf(text);
  if (div !== undefined || (status !== 'generated' && status !== 'extensions')) return undefined;
  return (resource) => void delete resource.text;
}

/** Derives a definition's missing id from its URL or the reverse, and makes `draft` its default status. */
function identified(written: Resource & JsonObject, guide: GuideMetadata, model: TypeModel): Completion | undefined {
  const { resourceType, id, url, status, date } = written;
  const elements = model.resource(resourceType)?.elements;
  if (elements ? !elements.has('publisher') : url === undefined) return undefined;
  const needsUrl = url === undefined && textOf(id) !== undefined && elements?.has('url');
  const needsDate = date === undefined && guide.date !== undefined && elements?.get('date')?.definition.min === 1;
  const defaults = {
    ...(id === undefined && textOf(url) && { id: textOf(url)?.split('/').at(-1) }),
    ...(needsUrl && { url: `${guide.canonical}/${resourceType}/${id}` }),
    ...(status === undefined && { status: 'draft' }),
    ...(needsDate && { date: guide.date }),
  };
  return Object.keys(defaults).length > 0 ? (resource): void => void Object.assign(resource, defaults) : undefined;
}

/** Derives missing element ids from paths and slice names (https://hl7.org/fhir/elementdefinition.html#id). */
function withElementIds({ differential }: JsonObject): Completion | undefined {
  if (objectsOf(objectOf(differential).element).every(({ id }) => id !== undefined)) return undefined;
  return (structure) => {
    let slices: { path: string; id: string }[] = [];
    for (const element of objectsOf(objectOf(structure.differential).element)) {
      const [path = '', sliceName] = [textOf(element.path), textOf(element.sliceName)];
      slices = slices.filter((slice) => path.startsWith(`${slice.path}.`));
      const { path: above = '', id: start = '' } = slices.at(-1) ?? {};
      element.id ??= start + path.slice(above.length) + (sliceName ? `:${sliceName}` : '');
      if (sliceName) slices.push({ path, id: String(element.id) });
    }
  };
}

/** Completes a Bundle of search parameters that is in the short form of the core specification's own sources. */
function asSearchParameters({ resourceType, id, type }: JsonObject, canonical: string): Completion | undefined {
  const base = SEARCH_PARAMETERS.exec(textOf(id) ?? '')?.[1];
  if (resourceType !== 'Bundle' || type !== undefined || base === undefined) return undefined;
  return (bundle) => {
    bundle.type = 'collection';
    const entries = objectsOf(bundle.entry).filter(
      (entry) => objectOf(entry.resource).resourceType === 'SearchParameter',
    );
    const urls = new Map<unknown, string>();
    for (const entry of entries) {
      const parameter = objectOf(entry.resource);
      const code = textOf(parameter.code) ?? '';
      parameter.id ??= `${base}-${code}`;
      parameter.url ??= `${canonical}/SearchParameter/${textOf(parameter.id)}`;
      parameter.name ??= base + code.replace(/(?:^|[\W_]+)(.?)/g, (_, letter: string) => letter.toUpperCase());
      parameter.status ??= 'draft';
      parameter.base ??= [base];
      entry.fullUrl ??= `${canonical}/SearchParameter/${textOf(parameter.id)}`;
      urls.set(code, String(parameter.url));
    }
    for (const component of entries.flatMap(({ resource }) => objectsOf(objectOf(resource).component))) {
      if (urls.has(component.definition)) component.definition = urls.get(component.definition);
    }
  };
}
