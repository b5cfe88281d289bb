import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const CANONICAL = 'http://example.org/sample';
const CORE = 'http://hl7.org/fhir/StructureDefinition/';

/** Text that would run, or break out of its place, if a page took it for markup. */
export const HOSTILE = `"'></code></title><img src=x onerror="window.ran=1"><script>window.ran=1</script>`;

export function structure(id: string, type: string, elements: Record<string, object>, more: object = {}) {
  return {
    resourceType: 'StructureDefinition',
    id,
    url: `${CANONICAL}/StructureDefinition/${id}`,
    name: id.replace(/(?:^|-)(\w)/g, (_, letter) => letter.toUpperCase()),
    status: 'draft',
    fhirVersion: '4.0.1',
    kind: type === 'Extension' ? 'complex-type' : 'resource',
    abstract: false,
    type,
    baseDefinition: CORE + type,
    derivation: 'constraint',
    differential: {
      element: Object.entries(elements).map(([elementId, element]) => {
        const sliceName = /:([^.]+)$/.exec(elementId)?.[1];
        return { id: elementId, path: elementId.replace(/:[^.]+/g, ''), ...(sliceName && { sliceName }), ...element };
      }),
    },
    ...more,
  };
}

export const clinicPatient = (short = 'The clinic’s own number') =>
  structure('clinic-patient', 'Patient', {
    'Patient.extension:nickname': {
      type: [{ code: 'Extension', profile: [`${CANONICAL}/StructureDefinition/nickname`] }],
    },
    'Patient.identifier': { min: 1, mustSupport: true, short },
    'Patient.maritalStatus.coding.system': { patternUri: 'http://example.org/marital' },
    'Patient.photo': { max: '0' },
  });

const RESOURCES = [
  {
    resourceType: 'ImplementationGuide',
    id: 'sample',
    url: `${CANONICAL}/ImplementationGuide/sample`,
    name: 'Sample',
    title: 'Sample guide',
    version: '1.0.0',
    status: 'draft',
    packageId: 'example.sample',
    fhirVersion: ['4.0.1'],
  },
  clinicPatient(),
  structure(
    'nickname',
    'Extension',
    {
      'Extension.url': { fixedUri: `${CANONICAL}/StructureDefinition/nickname` },
      'Extension.value[x]': { type: [{ code: 'string' }] },
    },
    { context: [{ type: 'element', expression: 'Patient' }] },
  ),
  structure(
    'visit',
    `${CANONICAL}/StructureDefinition/visit`,
    { visit: {}, 'visit.reason': { min: 0, max: '1', type: [{ code: 'string' }], short: 'Why', definition: 'Why.' } },
    { kind: 'logical', derivation: 'specialization', baseDefinition: `${CORE}Element` },
  ),
  structure('impossible', 'Patient', { 'Patient.nothing': { min: 1 } }),
  structure(
    'hostile',
    'Patient',
    {
      'Patient.name': {
        short: HOSTILE,
        definition: `${HOSTILE} [link](javascript:window.ran=1)`,
        alias: [HOSTILE],
        constraint: [
          { key: 'bad-1', severity: 'error', human: HOSTILE, expression: `text != '<script>window.ran=1</script>'` },
        ],
        mapping: [{ identity: 'other', map: HOSTILE, comment: HOSTILE }],
      },
      'Patient.name.family': { fixedString: HOSTILE },
      'Patient.maritalStatus': { binding: { strength: 'required', valueSet: 'javascript:window.ran=1' } },
    },
    {
      title: HOSTILE,
      description: `${HOSTILE} [link](javascript:window.ran=1)`,
      publisher: HOSTILE,
      mapping: [{ identity: 'other', name: HOSTILE, uri: 'javascript:window.ran=1' }],
    },
  ),
];

const mdx = (title: string, ...lines: string[]) => ['---', `title: ${title}`, '---', '', ...lines, ''].join('\n');

const PAGES = {
  index: mdx(
    'Welcome',
    "import { ElementTable as Imported } from 'fhir-igloo/components';",
    '',
    'See <ArtifactLink name="ClinicPatient" />.',
    '',
    '<Imported profile="clinic-patient" view="diff" />',
    '',
    '<Example name="fictional" />',
    '',
    '![A square](square.svg)',
    '',
    '```json title="A sample"',
    '{ "active": true }',
    '```',
  ),
  diagram: mdx('Diagram', '# Diagram', '', '```mermaid', 'flowchart LR', '  Clinic --> Registry', '```'),
  'bad-syntax': mdx('Bad syntax', 'Fine.', '', 'One {plus +} two.'),
  'bad-import': mdx('Bad import', "import { Gone } from './gone.astro';", '', '<Gone />'),
  'bad-component': mdx('Bad component', 'Fine.', '', '<Unheard />'),
  'bad-name': mdx('Bad name', 'Before.', '', '<ElementTable profile="clinic-patent" />', '', 'After.'),
};

export const SAMPLE_FILES: Record<string, string | object> = {
  ...Object.fromEntries(RESOURCES.map((resource) => [`profiles/sample/${resource.id}.json`, resource])),
  ...Object.fromEntries(Object.entries(PAGES).map(([slug, text]) => [`content/sample/${slug}.mdx`, text])),
  'content/sample/square.svg':
    '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><rect width="40" height="40"/></svg>',
  'profiles/sample/examples/fictional.json': {
    resourceType: 'Patient',
    id: 'fictional',
    meta: { profile: [clinicPatient().url] },
    identifier: [{ value: '1' }],
    name: [{ text: HOSTILE }],
  },
};

export function writeFiles(folder: string, files: Record<string, string | object>): void {
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), typeof contents === 'string' ? contents : JSON.stringify(contents, undefined, 2));
  }
}

/** A new temp folder, with no node_modules above it, holding the sample guide under `source`. */
export function sampleProject(): { folder: string; source: string } {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'igloo-sample-')));
  const source = join(folder, 'mi guía');
  writeFiles(source, SAMPLE_FILES);
  return { folder, source };
}
