import { InstanceNode } from '../../fhir/instance-node.js';
import { asJson, isJsonObject, isResource, type Bundle, type JsonObject, type Resource } from '../../fhir/types.js';
import { FormatError, parseResource, readDocument } from '../../formats/read.js';
import { writeJson } from '../../formats/write-json.js';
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
}

export interface RequestResult {
  status: number;
  json: string;
  /** The validator's, on the response. */
  issues: Issue[];
  refusals: string[];
  total: number;
  rows: ResultRow[];
  /** Each paging link as a request, without the base. */
  pages: { relation: string; request: string }[];
}

export type Unreadable = { unreadable: Pick<FormatError, 'message' | 'line' | 'column'> };

/** The elements that best say what a resource is about, and then what names those. */
const SUMMARIES = [
  'name',
  'title',
  'code',
  'medication',
  'vaccineCode',
  'type',
  'description',
  'content',
  'contentType',
  'class',
  'identifier',
  'status',
];
const NAMES = ['text', 'display', 'concept', 'coding', 'code', 'value', 'attachment', 'title'];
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
  /** By slug. */
  private examples?: [string, Resource][];

  constructor(private readonly guide: SiteGuide) {
    this.server = new MemoryServer(guide.definitions, guide.base);
    this.checker = createChecker(guide.definitions);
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
    const { status, body } = this.server.answer(request, resources);
    const json = writeJson(body);
    const { issues } = this.checker.check(json);
    if (status === 200)
      return {
        status,
        json,
        issues,
        refusals: [],
        ...this.describe(body, pasted === undefined ? this.readExamples() : []),
      };
    const refusals = body.issue.map(({ details }) => details?.text ?? '');
    return { status, json, issues, refusals, total: 0, rows: [], pages: [] };
  }

  private describe(bundle: Bundle, examples: [string, Resource][]): Pick<RequestResult, 'total' | 'rows' | 'pages'> {
    const slugs = new Map(examples.map(([slug, resource]) => [identity(asJson(resource)), slug]));
    const entries = InstanceNode.ofResource(this.guide.definitions.model, bundle)?.all('entry') ?? [];
    const rows = entries
      .flatMap((entry) => entry.all('resource'))
      .map((node) => ({
        reference: `${node.type.name}/${node.text('id')}`,
        version: node.child('meta')?.text('versionId'),
        slug: slugs.get(identity(node.json)),
        summary: firstText(node, SUMMARIES),
        date: firstText(node, DATES)?.slice(0, 10),
      }));
    const [self, ...links] = bundle.link ?? [];
    const pages = links
      .filter(({ url }) => url !== self?.url)
      .map(({ relation, url }) => ({ relation, request: url.replace(this.guide.base, '').replace(/^\//, '') }));
    return { total: bundle.total ?? 0, rows, pages };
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

function firstText(node: InstanceNode, names: readonly string[]): string | undefined {
  for (const child of names.flatMap((name) => node.child(name) ?? [])) {
    const text = typeof child.value === 'string' ? child.value : nameOf(child);
    if (text) return text;
  }
  return undefined;
}

function nameOf(node: InstanceNode): string | undefined {
  if (node.type.name === 'Period') return node.text('start') ?? node.text('end');
  if (node.type.name !== 'HumanName') return firstText(node, NAMES);
  return node.text('text') ?? [...node.all('given'), ...node.all('family')].map(({ value }) => value).join(' ');
}
