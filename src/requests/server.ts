import type { Definitions } from '../fhir/definitions.js';
import type { JsonValue, Resource } from '../fhir/types.js';
import { writeJson } from '../formats/write-json.js';
import { writeXml } from '../formats/write-xml.js';
import { quoteList } from '../issues/wording.js';
import { Everything } from './everything.js';
import { compileInclusions, isInclusion } from './includes.js';
import { capabilityStatement } from './metadata.js';
import { mapOrRefuse, Refusal, refusalOutcome, refusalsOf } from './refusal.js';
import { METADATA, oneOf, parseRequest, singleValue, type FhirRequest, type Parameter } from './request.js';
import { SearchParameters } from './search-parameters.js';
import { Search } from './search.js';
import { searchset } from './searchset.js';
import { sorted } from './sort.js';
import { ResourceStore } from './store.js';
import { subsetter } from './subset.js';

export interface FhirResponse {
  status: 200 | 400 | 404;
  /** An OperationOutcome unless the status is 200. */
  body: Resource;
  /** The body as `_format` and `_pretty` ask. */
  text: string;
  format: 'json' | 'xml';
  /** Whether `_summary` or `_elements` removed elements, in which case the resources need not meet their profiles. */
  isSubset: boolean;
}

/** The parameters that every interaction accepts: https://hl7.org/fhir/http.html#parameters */
const GENERAL = ['_format', '_pretty', '_summary', '_elements'];
/** FHIR leaves the form of paging links to the server. Ours use `_offset`. */
const PAGING = ['_count', '_offset', '_total'];

/** Answers reads, searches, `metadata` and `Patient/$everything` from resources in memory, as a server at `base` would. */
export class MemoryServer {
  private readonly parameters: SearchParameters;
  private readonly base: string;

  constructor(
    private readonly definitions: Definitions,
    base: string,
  ) {
    this.parameters = new SearchParameters(definitions);
    this.base = base.replace(/\/$/, '');
  }

  /** Searches `resources` and the entries of any Bundles among them. A faulty request gets an OperationOutcome. */
  answer(requestText: string, resources: readonly Resource[]): FhirResponse {
    try {
      const request = parseRequest(requestText, this.definitions.model);
      const format = formatOf(request.parameters);
      const isCompact = oneOf(request.parameters, '_pretty', ['true', 'false']) === 'false';
      const store = new ResourceStore(this.definitions, resources, this.base);
      const body = this.respond(request, store) as unknown as Resource;
      const text = format === 'xml' ? writeXml(body, this.definitions) : writeJson(body, isCompact ? '' : undefined);
      return { status: 200, body, text, format, isSubset: subsetter(request, store) !== undefined };
    } catch (error) {
      const refusals = refusalsOf(error);
      const body = refusalOutcome(refusals);
      const status = refusals[0]?.code === 'not-found' ? 404 : 400;
      return { status, body, text: writeJson(body), format: 'json', isSubset: false };
    }
  }

  private respond(request: FhirRequest, store: ResourceStore): JsonValue {
    const { type, id, operation, parameters } = request;
    const own = parameters.filter(({ name }) => !GENERAL.includes(name));
    const criteria = own.filter(({ name }) => !PAGING.includes(name));
    if (type === 'Patient' && operation === '$everything')
      return searchset(new Everything(store, this.parameters).run(id, criteria), request, store);
    if (operation !== undefined) {
      const message = `\`${type}/${operation}\` is not supported. The one operation that runs here is \`Patient/$everything\`.`;
      throw new Refusal('not-supported', message);
    }
    if (id === undefined && type !== METADATA) return this.search(request, criteria, store);
    mapOrRefuse(own, ({ name }) => {
      throw new Refusal('invalid', `Only a search takes it. A read takes ${GENERAL.join(', ')}.`).about(name);
    });
    const resource = id === undefined ? capabilityStatement(store, this.parameters) : read(request, store);
    return subsetter(request, store)?.(resource) ?? resource;
  }

  private search(request: FhirRequest, asked: Parameter[], store: ResourceStore): JsonValue {
    const criteria = asked.filter((each) => !isInclusion(each) && each.name !== '_sort');
    const found = new Search(store, this.parameters).run(request.type, criteria);
    const order = singleValue(asked, '_sort');
    const matches = order === undefined ? found : sorted(found, request.type, order, this.parameters, store);
    return searchset(matches, request, store, compileInclusions(asked.filter(isInclusion), this.parameters, store));
  }
}

function read({ type, id, version }: FhirRequest, store: ResourceStore): JsonValue {
  const history = store.history(`${type}/${id}`);
  const found = version === undefined ? history[0] : history.find((each) => each.version === version);
  if (found?.node.value) return found.node.value;
  const [what, known] =
    history.length > 0
      ? [`version \`${version}\` of \`${type}/${id}\``, history.flatMap((each) => each.version ?? [])]
      : [`\`${type}/${id}\``, store.current(type).map((each) => each.id)];
  throw new Refusal(
    'not-found',
    `There is no ${what}.${known.length > 0 ? ` There is ${quoteList(known, 'and')}.` : ''}`,
  );
}

function formatOf(parameters: readonly Parameter[]): FhirResponse['format'] {
  const asked = singleValue(parameters, '_format') ?? 'json';
  // A space stands for `+`, which is what an unescaped plus sign in a URL becomes.
  const format = /^(?:(?:application|text)\/(?:fhir[+ ])?)?(json|xml)(?:[+ ]fhir)?(?:;.*)?$/i.exec(asked)?.[1];
  if (format) return format.toLowerCase() as FhirResponse['format'];
  throw new Refusal('not-supported', `\`${asked}\` is not supported. The formats here are \`json\` and \`xml\`.`).about(
    '_format',
  );
}
