import { InstanceNode } from '../../fhir/instance-node.js';
import {
  asJson,
  isJsonObject,
  isResource,
  type Bundle,
  type JsonObject,
  type OperationOutcome,
  type Resource,
} from '../../fhir/types.js';
import { FormatError, parseResource, readDocument } from '../../formats/read.js';
import { compareCapabilities, type CapabilityComparison } from '../../requests/capabilities.js';
import { contentLabel } from '../../requests/content-label.js';
import { MemoryServer } from '../../requests/server.js';
import { createChecker, type Checker } from '../../validator/checker.js';
import type { Issue } from '../../issues/issue.js';
import { EXAMPLES_FILE } from '../definitions/catalogue.js';
import type { SiteGuide } from './site-definitions.js';

export interface ResultRow {
  /** `Type/id` */
  reference: string;
  version?: string;
  /** Set when the resource is one of the guide's examples. */
  slug?: string;
  summary?: string;
  date?: string;
  /** It is no match, but `_include` or `_revinclude` brought it. */
  isIncluded: boolean;
}

export interface RequestResult {
  status: number;
  /** The response's body. */
  text: string;
  format: 'json' | 'xml';
  /** The validator's, on the response. Undefined for a subset of elements, which is not validated. */
  issues?: Issue[];
  refusals: string[];
  /** Undefined unless the request is a search and asks for it. */
  total?: number;
  rows: ResultRow[];
  /** Each paging link as a request, without the base. */
  pages: { relation: string; request: string }[];
}

export type Unreadable = { unreadable: Pick<FormatError, 'message' | 'line' | 'column'> };

/** The elements that date a resource, in order of preference. */
const DATES = [
  'effective',
  'performed',
  'occurrence',
  'onset',
  'period',
  'actualPeriod',
  'date',
  'authoredOn',
  'recordedDate',
  'birthDate',
];

export class Requests {
  private readonly server: MemoryServer;
  private readonly checker: Checker;
  /** Checks the guide's examples as the build does. */
  private readonly exampleChecker: Checker;
  /** By slug. */
  private examples?: [string, Resource][];

  constructor(private readonly guide: SiteGuide) {
    this.server = new MemoryServer(guide.definitions, guide.base);
    this.checker = createChecker(guide.definitions);
    this.exampleChecker = createChecker(guide.definitions, { allowExampleUrls: true });
  }

  /** Runs against the pasted Bundle or resource if there is one, else against the guide's examples. */
  run(request: string, pasted?: string): RequestResult | Unreadable {
    let resources: Resource[];
    try {
      resources =
        pasted === undefined
          ? this.readExamples().map(([, resource]) => resource)
          : [parseResource(pasted, this.guide.definitions)];
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      return { unreadable: { message: error.message, line: error.line, column: error.column } };
    }
    const { status, body, text, format, isSubset } = this.server.answer(request, resources);
    const issues = isSubset
      ? undefined
      : (pasted === undefined ? this.exampleChecker : this.checker).check(text).issues;
    const common = { status, text, format, issues };
    if (status === 200)
      return { ...common, refusals: [], ...this.describe(body, pasted === undefined ? this.readExamples() : []) };
    const refusals = (body as OperationOutcome).issue.map(({ details }) => details?.text ?? '');
    return { ...common, refusals, rows: [], pages: [] };
  }

  /** What the guide asks of a server that a CapabilityStatement does not declare. */
  capabilities(text: string): CapabilityComparison[] {
    const { definitions } = this.guide;
    const statement = InstanceNode.ofResource(definitions.model, readDocument(text, definitions).value);
    return statement ? compareCapabilities(statement, definitions) : [];
  }

  private describe(body: Resource, examples: [string, Resource][]): Pick<RequestResult, 'total' | 'rows' | 'pages'> {
    const slugs = new Map(examples.map(([slug, resource]) => [identity(asJson(resource)), slug]));
    const root = InstanceNode.ofResource(this.guide.definitions.model, body);
    const bundle: Partial<Bundle> =
      root?.type.name === 'Bundle' && root.text('type') === 'searchset' ? (body as Bundle) : {};
    const found = bundle.type ? root?.all('entry').flatMap((entry) => entry.all('resource')) : root && [root];
    const rows = (found ?? []).map((node) => ({
      reference: [node.type.name, node.text('id')].filter(Boolean).join('/'),
      version: node.child('meta')?.text('versionId'),
      slug: slugs.get(identity(node.json)),
      summary:
        contentLabel(node) ??
        node.text('contentType') ??
        node.child('identifier')?.text('value') ??
        node.text('status'),
      date: dateOf(node),
      isIncluded: node.parent?.child('search')?.text('mode') === 'include',
    }));
    const [self, ...links] = bundle.link ?? [];
    const pages = links
      .filter(({ url }) => url !== self?.url)
      .map(({ relation, url }) => ({ relation, request: url.replace(this.guide.base, '').replace(/^\//, '') }));
    return { total: bundle.total, rows, pages };
  }

  private readExamples(): [string, Resource][] {
    this.examples ??= this.guide.read(EXAMPLES_FILE, (bytes) => {
      // Unlike JSON.parse, this keeps decimals as they were written.
      const { value } = readDocument(bytes, this.guide.definitions);
      if (!isJsonObject(value)) throw new Error('The file is cut short.');
      return Object.entries(value).flatMap(([slug, resource]): [string, Resource][] =>
        isResource(resource) ? [[slug, resource]] : [],
      );
    });
    return this.examples;
  }
}

function identity({ resourceType, id, meta }: JsonObject = {}): string {
  return [resourceType, id, isJsonObject(meta) ? meta.versionId : undefined].join('/');
}

function dateOf(resource: InstanceNode): string | undefined {
  return DATES.flatMap((name) => resource.child(name) ?? [])
    .map((node) => (typeof node.value === 'string' ? node.value : (node.text('start') ?? node.text('end'))))
    .map((text) => /^\d{4}(-\d\d){0,2}/.exec(text ?? '')?.[0])
    .find(Boolean);
}
