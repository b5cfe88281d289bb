import { describe, expect, it } from 'vitest';
import { CLINIC, folderWith, implementationGuide, patient, profile } from '../../../tests/support/guide-sources.js';
import { findArtifact, linkTo } from './links.js';
import { loadProject } from '../load.js';
import { renderInlineMarkdown, renderMarkdown } from '../text/markdown.js';
import { safeHref, sanitizeHtml } from '../text/sanitize.js';
import { checkLink } from './site-map.js';

async function twoGuides() {
  const project = await loadProject(
    folderWith({
      'profiles/base/guide.json': implementationGuide('base'),
      'profiles/base/a.json': profile('a', undefined, { title: 'Base patient', name: 'BasePatient' }),
      'profiles/ward/guide.json': implementationGuide('ward', {
        dependsOn: [{ uri: 'urn:x:base', packageId: 'base' }],
      }),
      'profiles/ward/examples/p.json': patient('p', 'a'),
      'content/ward/más info.mdx': '## Año `one`\n\n## Año one\n',
    }),
  );
  return { project, guide: project.guides[1]! };
}

it('links to artifacts, siblings, the specification and the bundled packages', async () => {
  const { guide, project } = await twoGuides();
  const targets = {
    'Patient/p': 'Patient-p.html',
    [`${CLINIC}/StructureDefinition/a|9`]: '../base/StructureDefinition-a.html',
    Patient: 'https://hl7.org/fhir/R4/patient.html',
    HumanName: 'https://hl7.org/fhir/R4/datatypes.html#HumanName',
    Reference: 'https://hl7.org/fhir/R4/references.html#Reference',
    'http://hl7.org/fhir/ValueSet/administrative-gender|4.0.1':
      'https://hl7.org/fhir/R4/valueset-administrative-gender.html',
    'http://terminology.hl7.org/CodeSystem/v2-0203': 'https://terminology.hl7.org/CodeSystem-v2-0203.html',
    'http://unknown.example/x': undefined,
  };
  expect(Object.keys(targets).map((target) => linkTo(target, guide, project)?.href)).toEqual(Object.values(targets));
  expect(findArtifact('BasePatient', guide, project)?.artifact.title).toBe('Base patient');
});

it("judges a link against the site's files and anchors", async () => {
  const scope = await twoGuides();
  const verdicts = {
    'm%C3%A1s%20info.html#año-one-1': { href: 'm%C3%A1s%20info.html#año-one-1' },
    'más info.html#none': { href: 'más info.html', fault: 'anchor' },
    '../base/StructureDefinition-a-definitions.html#Patient.deceasedBoolean': { href: expect.stringContaining('#') },
    '../': { href: '../' },
    '/base/qa.html': { href: '../base/qa.html' },
    '../../index.html': { fault: 'file' },
    'patient-p.html': { fault: 'file' },
  };
  expect(Object.keys(verdicts).map((href) => checkLink(href, scope))).toEqual(Object.values(verdicts));
});

it("makes a resource's dead links plain, and points the specification's at it", async () => {
  const scope = await twoGuides();
  expect(renderInlineMarkdown('[a](gone.html) [b](extensibility.html#x) [c](Patient-p.html)', scope)).toBe(
    '<span>a</span> <a href="https://hl7.org/fhir/R4/extensibility.html#x">b</a> <a href="Patient-p.html">c</a>',
  );
});

describe('text stays text', () => {
  it.each([
    '<script>alert(1)</script>',
    '<img src="x.png" onerror="alert(1)">',
    '<a href="javascript:alert(1)">x</a>',
    '<a href=" jav&#x09;ascript:alert(1)">x</a>',
    '<a href="data:text/html,x">x</a>',
    '<svg onload="alert(1)"><a xlink:href="javascript:alert(1)"><text>x</text></a><animate onbegin="alert(1)"/></svg>',
    '<iframe srcdoc="<script>alert(1)</script>"></iframe>',
    '<p style="background: url(javascript:alert(1)); position: fixed">x</p>',
    '<svg><title><a title="</title><img src=x onerror=alert(1)>">x</a></title></svg>',
    '[x](javascript:alert(1)) ![y](javascript:alert(1)) <javascript:alert(1)>',
  ])('%s', (text) => {
    for (const html of [sanitizeHtml(text), renderMarkdown(text)]) {
      const tags = (html.match(/<[^<>]*>/g) ?? []).join('').replace(/ title="[^"]*"/g, '');
      expect(tags).not.toMatch(/script|iframe|\son\w+=|data:|position|animate/i);
    }
  });

  it('keeps a placeholder in angle brackets, and harmless markup', () => {
    expect(renderInlineMarkdown('GET /Patient/<id><br>next')).toBe('GET /Patient/&lt;id&gt;<br />next');
    expect(sanitizeHtml('<div><a name="x"/><b style="color: red">bold</b></div>')).toBe(
      '<div><span id="x"></span><b style="color:red">bold</b></div>',
    );
  });

  it('tells a safe address from one that runs', () => {
    expect(['a.html#x:y', 'https://a.example', 'JaVa\nScript:x', 'urn:oid:1'].map((url) => !!safeHref(url))).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });
});

it('judges the links of Markdown alike with and without HTML in it', () => {
  const text = '[a](https://clinic.example/?a=1&b="2") [b](javascript:alert(1)) https://clinic.example/x';
  for (const html of [
    renderMarkdown(text),
    renderMarkdown(text.replace(/ \[b\]\S+/, '')),
    renderMarkdown(`${text} <b>c</b>`),
  ]) {
    expect(html.match(/href="[^"]*"/g)).toEqual([
      'href="https://clinic.example/?a=1&amp;b=%222%22"',
      'href="https://clinic.example/x"',
    ]);
  }
});
