import type { Definitions } from '../fhir/definitions.js';
import type { Bundle, OperationOutcome, Resource } from '../fhir/types.js';
import { Everything } from './everything.js';
import { Refusal, refusalOutcome, refusalsOf } from './refusal.js';
import { parseRequest, type FhirRequest } from './request.js';
import { SearchParameters } from './search-parameters.js';
import { Search } from './search.js';
import { isPaging, searchset } from './searchset.js';
import { ResourceStore, type Stored } from './store.js';

export type FhirResponse = { status: 200; body: Bundle } | { status: 400 | 404; body: OperationOutcome };

/** Answers searches and `Patient/$everything` from resources in memory, as a server at `base` would. */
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

  /** A Bundle among the resources stands for its entries. A faulty request is answered, never thrown. */
  answer(requestText: string, resources: readonly Resource[]): FhirResponse {
    try {
      const request = parseRequest(requestText, this.definitions.model);
      const store = new ResourceStore(this.definitions, resources, this.base);
      return { status: 200, body: searchset(this.matches(request, store), request, store) };
    } catch (error) {
      const refusals = refusalsOf(error);
      return { status: refusals[0]?.code === 'not-found' ? 404 : 400, body: refusalOutcome(refusals) };
    }
  }

  private matches({ type, id, operation, parameters }: FhirRequest, store: ResourceStore): Stored[] {
    const criteria = parameters.filter((parameter) => !isPaging(parameter));
    if (operation === undefined) return new Search(store, this.parameters).run(type, criteria);
    if (type === 'Patient' && operation === '$everything')
      return new Everything(store, this.parameters).run(id, criteria);
    throw new Refusal(
      'not-supported',
      `\`${type}/${operation}\` is not supported. The one operation that runs here is \`Patient/$everything\`.`,
    );
  }
}
