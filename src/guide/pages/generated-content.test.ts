import { DomUtils, parseDocument } from 'htmlparser2';
import { beforeEach, describe, expect, it } from 'vitest';
import {
  CLINIC,
  guideFrom,
  pageHtml,
  patient,
  problems,
  profile,
  SUSHI_CONFIG,
  useEmptyCaches,
  type Files,
} from '../../../tests/support/guide-sources.js';

beforeEach(() => void useEmptyCaches());

const INDEX = 'input/pagecontent/index.md';
const name = [{ use: 'official', family: 'Example', given: ['Ann', 'Bo', 'Cy'] }, { text: 'Annie' }];
const concept = [{ code: 'east', concept: [{ code: 'east-1' }] }];
const BASE = {
  'sushi-config.yaml': SUSHI_CONFIG,
  'input/resources/a.json': profile('a', undefined, { title: 'Clinic patient', description: 'A *patient*' }),
  'input/resources/w.json': {
    resourceType: 'CodeSystem',
    id: 'w',
    url: `${CLINIC}/CodeSystem/w`,
    content: 'complete',
    concept,
  },
  'input/examples/p.json': patient('p', undefined, { active: true, name, gender: 'other' }),
};
const withPage = (text: string, files: Files = {}) => guideFrom({ ...BASE, [INDEX]: text, ...files });
const textOf = (html: string) => DomUtils.textContent(parseDocument(html)).replace(/\s+/g, ' ').trim();

describe('a fragment', () => {
  it.each([
    ['JSON BASE:name.where(text.exists())', '{ "text": "Annie" }'],
    ['JSON EXCEPT:gender', '{ "resourceType": "Patient", ... "gender": "other" }'],
    ['JSON BASE:name[0] ELIDE:use | given.tail()', '{ ... "family": "Example", "given": [ "Ann", ... ] }'],
    ['XML BASE:name[0] EXCEPT:family', '<name> ... <family value="Example"/> ... </name>'],
    [
      'XML EXCEPT:name[0] EXCEPT:use BASE:name',
      '<Patient xmlns="http://hl7.org/fhir"> ... <name> <use value="official"/> ... </name> ... </Patient>',
    ],
  ])('shows %s, even within a list', async (filters, shown) => {
    const guide = await withPage(`- {% fragment Patient/p ${filters} %}`);
    expect(textOf(pageHtml(guide))).toBe(shown);
    expect(guide.artifacts.at(-1)?.resource).toMatchObject({ name });
    expect(problems(guide)).toEqual([]);
  });

  it('shows part of the JSON that a Binary holds, with the resources in it', async () => {
    const format = 'http://hl7.org/fhir/tools/StructureDefinition/implementationguide-resource-format';
    const cards = [{ summary: 'First' }, { summary: 'Second', urgent: true, resource: patient('x') }];
    const guide = await withPage('{% fragment Binary/Reply JSON BASE:cards.where(urgent) ELIDE:resource.name %}', {
      'sushi-config.yaml': `${SUSHI_CONFIG}resources:\n  Binary/Reply:\n    extension:\n      - { url: "${format}", valueCode: application/json }\n`,
      'input/resources/Reply.json': { cards },
    });
    expect(textOf(pageHtml(guide))).toBe(
      '{ "summary": "Second", "urgent": true, "resource": { "resourceType": "Patient", "id": "x", ... } }',
    );
    expect(problems(guide)).toEqual([]);
  });

  it.each([
    ['Patient/q JSON', 'has no `Patient/q`'],
    ['Patient/p TTL', 'is written `Type/id JSON`'],
    ['Patient/p JSON BASE:address', '`address` selects nothing'],
    ['Patient/p JSON ELIDE:name.(', 'cannot be evaluated'],
  ])('reports %s', async (written, message) => {
    const guide = await withPage(`Text\n\n{% fragment ${written} %}`);
    expect(guide.findings.filter(({ file }) => file === INDEX)).toMatchObject([
      { rule: 'page-include', line: 3, message: expect.stringContaining(message) },
    ]);
  });
});

it('answers SQL about the artifacts, and reports a query that fails', async () => {
  const columns = [
    { title: 'Profile', type: 'link', source: 'Title', target: 'Web' },
    { type: 'markdown', source: 'description' },
  ];
  const query = `select Title, Web, Description from Resources where json_extract(Json, '$.type') like "Pat%"`;
  const guide = await withPage(`There are {% sql select count(*) from Resources %}.

{% sql ${JSON.stringify({ query, columns }, null, 2)} %}

{% sql select c.Code, p.Code as Parent from Concepts c join Concepts p on c.ParentKey = p.Key %}
{% sql select Nothing from Resources %}
{% sql select * from Designations %}`);
  const html = pageHtml(guide);
  expect(html).toContain('There are 3.');
  expect(html).toContain('<td><a href="StructureDefinition-a.html">Clinic patient</a></td><td>A <em>patient</em></td>');
  expect(html).toContain('<th>Parent</th></tr></thead><tbody><tr><td>east-1</td><td>east</td></tr>');
  expect(problems(guide).map((each) => each.split(' ')[0])).toEqual(['page-liquid', 'page-unsupported']);
});

it("draws PlantUML with the guide's own includes, and places its faults", async () => {
  const guide = await withPage(
    ['{% include flow.svg %}', '{% include kinds.svg %}', '{% include bad.svg %}', '{% include secret.svg %}'].join(
      '\n\n',
    ),
    {
      '.env': 'note over A: secret',
      'input/images-source/actors.iuml': '@startuml\nparticipant "Front desk" as Desk\n@enduml',
      'input/images-source/flow.plantuml':
        '@startuml\n!include actors.iuml\nDesk -> Server : GET a_b_c?x=<id> | [y]\n@enduml',
      'input/images-source/kinds.plantuml': '@startuml\nclass Ward\nWard --> Bed\n@enduml',
      'input/images-source/bad.plantuml': "' A comment\n@startuml\nA -> B\nthis is wrong\n@enduml",
      'input/images-source/secret.plantuml': '@startuml\nA -> B\n!include ../../.env\n@enduml',
    },
  );
  const [flow = '', kinds = ''] = pageHtml(guide).match(/<div class="plantuml"><svg.*?<\/svg>/g) ?? [];
  expect(textOf(flow)).toMatch(/Front desk.*GET a_b_c\?x=<id> \| \[y\]/);
  expect(textOf(kinds)).toMatch(/Ward.*Bed/);
  expect(problems(guide)).toEqual([`page-diagram ${INDEX}:5`, `page-diagram ${INDEX}:7`]);
  expect(guide.findings.find(({ line }) => line === 5)?.message).toContain('bad.plantuml:4`: Syntax Error');
});

it('shows escaped tags and links as text', async () => {
  const guide = await withPage('`{%! fragment Patient/p JSON %}` and [[~[Name]]]');
  expect(textOf(pageHtml(guide))).toBe('{% fragment Patient/p JSON %} and [[[Name]]]');
  expect(problems(guide)).toEqual([]);
});

it('makes disclosures of tabs that are switched by radio buttons', async () => {
  const tab = (label: string) =>
    `<div><input type="radio" name="g"/> <label>${label}</label> <div>In ${label}</div></div>`;
  const guide = await withPage(`<div>${tab('JSON')}${tab('XML')}</div>`);
  expect(pageHtml(guide).match(/<details.*?<\/details>/g)).toEqual([
    '<details open><summary>JSON</summary>In JSON</details>',
    '<details><summary>XML</summary>In XML</details>',
  ]);
  expect(problems(guide)).toEqual([]);
});

it("links to a missing package of HL7's, and names the template that may have an include", async () => {
  const guide = await withPage('[x]({{ site.data.fhir.ver.lab }}/index.html)\n\n{% include credits.md %}', {
    'sushi-config.yaml': `${SUSHI_CONFIG}dependencies:\n  hl7.fhir.uv.lab.r4: { id: lab, version: 1.0.0 }\n  hl7.fhir.extensions.r5: 4.0.1\n`,
    'ig.ini': '[IG]\ntemplate = clinic.template#current\n',
  });
  expect(pageHtml(guide)).toContain('href="http://hl7.org/fhir/uv/lab/index.html"');
  expect(problems(guide)).toContain(`page-unsupported ${INDEX}:3`);
  expect(guide.metadata.dependencies.at(-1)?.packageId).toBe('hl7.fhir.uv.xver-r5.r4');
});

it('replaces a fragment that `raw` protects', async () => {
  const guide = await withPage('{% raw %}\n{% fragment Patient/p JSON BASE:gender %}\n{% endraw %}');
  expect(textOf(pageHtml(guide))).toBe('"other"');
});

it("shows conformance statements with their ids, and leaves a law's sections and code alone", async () => {
  const guide = await withPage(`First. §sec-1?^server,client^storage:Servers **SHALL** forget.§ §Clients MAY ask.§

§§sec-2^server:A summary^Servers SHALL keep:
* the log
§§

See §170.315 and § 12: they SHALL apply, as § 13 does. \`§a:b§\` [Above](#sec-1)`);
  expect(textOf(pageHtml(guide))).toBe(
    'First. Servers SHALL forget.§sec-1 Clients MAY ask. Servers SHALL keep:§sec-2 the log ' +
      'See §170.315 and § 12: they SHALL apply, as § 13 does. §a:b§ Above',
  );
  expect(problems(guide)).toEqual([]);
});

it('lists the conformance statements of every page, intro and note in one table', async () => {
  const guide = await guideFrom({
    ...BASE,
    [INDEX]: '§§§\n\n[A dead link](nowhere.html) makes the page be sanitised again.',
    'input/pagecontent/rules.md': '§sec-1?^server,client^storage:Servers **SHALL NOT** keep `<b>`.§',
    'input/pagecontent/more.xml':
      '<div class="fhir-conformance" id="x-1" summary="Clients **MAY** ask"><p>Long</p></div>',
    'input/pagecontent/StructureDefinition-a-intro.md': '§§a-1:Senders SHOULD name them^In detail:\n§§',
  });
  const rows = DomUtils.getElementsByTagName('tr', parseDocument(pageHtml(guide))).map((row) => [
    DomUtils.getElementsByTagName('a', row)[0]?.attribs.href,
    ...row.children.map((cell) => DomUtils.textContent(cell)),
  ]);
  expect(rows).toEqual([
    [undefined, 'Id', 'Expectation', 'Actors', 'Categories', 'Statement'],
    ['more.html#x-1', 'x-1', 'MAY', '', '', 'Clients MAY ask'],
    [
      'rules.html#sec-1',
      'sec-1',
      'SHALL NOT (conditional)',
      'server, client',
      'storage',
      'Servers SHALL NOT keep <b>.',
    ],
    ['StructureDefinition-a.html#a-1', 'a-1', 'SHOULD', '', '', 'Senders SHOULD name them'],
  ]);
  expect(pageHtml(guide, 'rules')).toContain('id="sec-1"');
});

it('puts the rows of `sqlToData` in a variable, and in `site.data` for every page', async () => {
  const guide = await guideFrom({
    ...BASE,
    [INDEX]: `{% sqlToData found\n SELECT Title, 1 + 1 AS n FROM Resources WHERE Type = 'StructureDefinition' %}
{% for row in found %}{{ row.Title }} {{ row.n | plus: 1 }}{% endfor %}
{% sqlToData lost SELECT nothing FROM Resources %}`,
    'input/pagecontent/a.md': '{{ site.data.found[0].Title }}',
  });
  expect(textOf(pageHtml(guide))).toMatch(/^Clinic patient 3 \{% sqlToData lost/);
  expect(textOf(pageHtml(guide, 'a'))).toBe('Clinic patient');
  expect(problems(guide)).toEqual([`page-liquid ${INDEX}:4`]);
});

it("searches the values of a hash, and compares as text, as Jekyll's filters do", async () => {
  const guide = await withPage(`{% assign all = site.data.structuredefinitions %}
{{ all | where: "abstract", "false" | map: "title" }}, {{ all | where_exp: "each", "each.kind == 'resource'" | size }},
{{ all | where: "abstract", true | size }}`);
  expect(textOf(pageHtml(guide))).toBe('Clinic patient, 1, 0');
});

it('notes a variable of `site` that is printed and has no value', async () => {
  const guide = await withPage(`{{ site.data.fhir.ver.hl7ext }}{{ site.data.nil | default: "!" }}
{% if site.data.absent %}{{ site.data.absent.name }}{% endif %}
{% if true %}{{ site.data.fhir.ver.lab }}{% endif %}`);
  expect(textOf(pageHtml(guide))).toBe('https://hl7.org/fhir/extensions!');
  expect(guide.findings.filter(({ file }) => file === INDEX)).toMatchObject([
    { rule: 'page-variable', severity: 'information', line: 3, message: expect.stringContaining('ver.lab`') },
  ]);
});

it('names every code system in use in `ip-statements`, and no identifier system', async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': SUSHI_CONFIG,
    [INDEX]: '{% include ip-statements.xhtml %}',
    'input/resources/a.json': profile('a', {
      'maritalStatus.coding.system': { fixedUri: 'http://snomed.info/sct' },
      gender: { binding: { strength: 'required', valueSet: 'http://hl7.org/fhir/ValueSet/administrative-gender' } },
    }),
    'input/examples/o.json': {
      resourceType: 'Observation',
      id: 'o',
      identifier: [{ system: 'https://lab.example/orders', value: '1' }],
      status: 'final',
      code: { coding: [{ system: 'http://loinc.org' }, { system: 'https://lab.example/codes' }] },
      valueQuantity: { value: 4, system: 'http://unitsofmeasure.org', code: 'mmol/L' },
    },
  });
  const text = textOf(pageHtml(guide));
  for (const named of ['AdministrativeGender', 'https://lab.example/codes']) expect(text).toContain(named);
  for (const notice of [/LOINC is copyright/, /\(UCUM\) is copyright/, /SNOMED CT Affiliate licence/])
    expect(text).toMatch(notice);
  expect(text).not.toContain('orders');
});

it('shows the expansion parameters in the file that the guide names, or says that it is missing', async () => {
  const files = {
    'sushi-config.yaml': `${SUSHI_CONFIG}parameters:\n  path-expansion-params: ../../expansion.json`,
    [INDEX]: '{% include expansion-params.xhtml %}',
  };
  const parameters = { resourceType: 'Parameters', parameter: [{ name: 'activeOnly', valueBoolean: true }] };
  expect(pageHtml(await guideFrom({ ...files, 'expansion.json': parameters }))).toContain(
    '<td>activeOnly</td><td>true</td>',
  );
  expect((await guideFrom(files)).findings).toMatchObject([{ rule: 'page-include', severity: 'information', line: 8 }]);
});
