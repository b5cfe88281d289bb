import { InstanceNode } from '../../fhir/instance-node.js';
import { isJsonObject, isResource, type Bundle, type Resource } from '../../fhir/types.js';
import { FormatError, parseResource, readDocument } from '../../formats/read.js';
import { writeJson } from '../../formats/write-json.js';
import { MemoryServer } from '../../requests/server.js';
import { createChecker, type Checker } from '../../validator/checker.js';
import type { Issue } from '../../validator/issue.js';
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
  'contentType',
  'class',
  'identifier',
  'status',
];
const NAMES = ['text', 'display', 'concept', 'coding', 'code', 'value'];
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
  private examples?: Map<Resource, string>;

  constructor(private readonly guide: SiteGuide) {
    this.server = new MemoryServer(guide.definitions, guide.base);
    this.checker = createChecker(guide.definitions);
  }

  /** Runs against the pasted Bundle or resource if there is one, else against the guide's examples. */
  run(request: string, pasted?: string): RequestResult | Unreadable {
    let resources: Resource[];
    try {
      resources =
        pasted === undefined ? [...this.readExamples().keys()] : [parseResource(pasted, this.guide.definitions)];
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      return { unreadable: { message: error.message, line: error.line, column: error.column } };
    }
    const { status, body } = this.server.answer(request, resources);
    const json = writeJson(body);
    const { issues } = this.checker.check(json);
    if (status === 200) return { status, json, issues, refusals: [], ...this.describe(body) };
    const refusals = body.issue.map(({ details }) => details?.text ?? '');
    return { status, json, issues, refusals, total: 0, rows: [], pages: [] };
  }

  private describe(bundle: Bundle): Pick<RequestResult, 'total' | 'rows' | 'pages'> {
    const entries = InstanceNode.ofResource(this.guide.definitions.model, bundle)?.all('entry') ?? [];
    const rows = entries
      .flatMap((entry) => entry.all('resource'))
      .map((node) => ({
        reference: `${node.type.name}/${node.text('id')}`,
        version: node.child('meta')?.text('versionId'),
        slug: isResource(node.value) ? this.examples?.get(node.value) : undefined,
        summary: firstText(node, SUMMARIES),
        date: firstText(node, DATES)?.slice(0, 10),
      }));
    const pages = (bundle.link ?? [])
      .filter(({ relation }) => relation !== 'self')
      .map(({ relation, url }) => ({ relation, request: url.replace(this.guide.base, '').replace(/^\//, '') }));
    return { total: bundle.total ?? 0, rows, pages };
  }

  private readExamples(): Map<Resource, string> {
    if (this.examples) return this.examples;
    const { value } = this.guide.read(EXAMPLES_FILE, (bytes) => readDocument(bytes, this.guide.definitions));
    const bySlug = Object.entries(isJsonObject(value) ? value : {});
    return (this.examples = new Map(
      bySlug.flatMap(([slug, resource]) => (isResource(resource) ? [[resource, slug]] : [])),
    ));
  }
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
