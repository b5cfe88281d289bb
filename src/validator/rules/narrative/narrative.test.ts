import { parseXml } from '@rgrove/parse-xml';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { briefs, issuesOfFamily, profileOf } from '../../../../tests/support/rule-family.js';
import * as narrativeRules from '../../../issues/rules/narrative.js';
import { Markup } from './markup.js';

const check = issuesOfFamily(narrativeRules);
const XMLNS = 'xmlns="http://www.w3.org/1999/xhtml"';
const wrap = (content) => `<div ${XMLNS}>${content}</div>`;
const patient = (div, more = {}) => ({ resourceType: 'Patient', text: { status: 'generated', div }, ...more });

describe('markup', () => {
  it.each([
    "<p class='a' >One &amp; two&#160;&#xE9;<br/></p >",
    '<table border="1"><colgroup><col/></colgroup>\n<tbody><tr><td colspan="2"><p>a</p></td></tr></tbody></table>',
    '<ol>&#9;&#x20; <li>a</li></ol>',
    '<dl><dt>a</dt><dd><ul><li><div>b</div></li></ul></dd></dl>',
    '<img src="data:image/png;base64,AAAA" alt="a > b"/>',
    '<!-- <script> & --><![CDATA[ a < b & c ]]>',
    '<a name="top" id="top">a</a><a href="#top">b</a><a href="mailto:a@example.org">c</a><a href="?a=1&amp;b=é">d</a>',
  ])('accepts %s', (content) => {
    expect(check(patient(wrap(content)))).toEqual([]);
  });

  it.each([
    ['<p>a</pa>', 'narrative-malformed', '`</pa>` stands where `</p>` is expected'],
    ['a<br>', 'narrative-malformed', 'as in `<br/>`'],
    ['a < b', 'narrative-malformed', '&lt;'],
    ['<p class=a>a</p>', 'narrative-malformed', 'in quotes'],
    ['<p id="a" id="b">a</p>', 'narrative-malformed', 'twice'],
    ['<?php ?>a', 'narrative-malformed', 'processing instruction'],
    ['a&nbsp;b&nbsp;', 'narrative-entity', '&#160;'],
    ['a&#1;', 'narrative-entity', 'control character'],
    ['a<!-- a -- b -->', 'narrative-malformed', '`--`'],
    ['a & b', 'narrative-entity', '&amp;'],
    ['<p xmlns="urn:other">a</p>', 'narrative-namespace', 'urn:other'],
    ['<font color="red">a</font>', 'narrative-element', '<font>'],
    ['<P>a</P>', 'narrative-element', 'lower case'],
    ['<p href="a">a</p>', 'narrative-attribute', '`href`'],
    ['a<script src="a.js"/>', 'narrative-active-content', '<script>'],
    ['<p onclick="a()">a</p>', 'narrative-active-content', 'onclick'],
    ['<a href="&#106;ava\tScript:a()">a</a>', 'narrative-active-content', 'runs a script'],
    ['<p><b><p>a</p></b></p>', 'narrative-nesting', '`<p>` cannot be inside `<p>`'],
    ['<span><ul><li>a</li></ul></span>', 'narrative-nesting', '`<ul>` cannot be inside `<span>`'],
    ['<table><td>a</td></table>', 'narrative-nesting', 'holds `<td>`'],
    ['a<ul>b</ul>', 'narrative-nesting', 'holds text'],
    ['<li>a</li>', 'narrative-nesting', 'belongs in `<ul>` or `<ol>`'],
    [' <p> </p><!-- a -->', 'narrative-empty', 'txt-2'],
    ['<a href="a b.html">a</a>', 'narrative-url', '%20'],
    ['<a href="urn:uuid:1">a</a>', 'narrative-url', 'cannot be followed'],
    ['<img src="data:image/png;base64"/>', 'narrative-url', 'has no data'],
    ['<a href="#nowhere">a</a>', 'narrative-link-target', '#nowhere'],
  ])('gives one error for %s', (content, rule, words) => {
    const issues = check(patient(wrap(content)));
    expect(briefs(issues)).toEqual([`error ${rule} Patient.text.div`]);
    expect(issues[0].message).toContain(words);
    expect(issues[0].underlined).toBe(JSON.stringify(wrap(content)));
  });

  it.each([
    ['<div>a</div>', 'narrative-namespace'],
    ['Plain text', 'narrative-malformed'],
    [`<p ${XMLNS}>a</p>`, 'narrative-malformed'],
    [wrap('a') + wrap('b'), 'narrative-malformed'],
    [`<!DOCTYPE html>${wrap('a')}`, 'narrative-malformed'],
  ])('refuses the root of %s', (div, rule) => {
    expect(briefs(check(patient(div)))).toEqual([`error ${rule} Patient.text.div`]);
  });

  it('refuses nesting beyond the limit', () => {
    expect(check(patient(wrap('<p>'.repeat(100_000))))).toMatchObject([
      { message: expect.stringContaining('more than 256') },
    ]);
  });

  it('agrees with an XML parser on what is well-formed', () => {
    const pieces = [
      '<p>',
      '</p>',
      '<b',
      ' id="a"',
      " class='b'",
      '>',
      '/>',
      '</b>',
      '<',
      'a',
      ' ',
      '"',
      '=',
      '<!--a-->',
      '<![CDATA[<]]>',
    ];
    const parses = (xml) => {
      try {
        return Boolean(parseXml(xml));
      } catch {
        return false;
      }
    };
    const narratives = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => wrap(parts.join('')));
    fc.assert(
      fc.property(narratives, (div) => new Markup(div).isWellFormed === parses(div)),
      { seed: 1, numRuns: 5000 },
    );
  });
});

describe('the resource around it', () => {
  it('finds link targets among contained resources and other entries', () => {
    const contained = [{ resourceType: 'Binary', id: 'photo', contentType: 'image/png' }];
    const entries = [
      patient(wrap('<img src="#photo"/><a href="#there">a</a>'), { contained }),
      patient(wrap('<p id="there">b</p>')),
    ];
    expect(
      check({ resourceType: 'Bundle', type: 'collection', entry: entries.map((resource) => ({ resource })) }),
    ).toEqual([]);
  });

  it('holds a textLink to the ids of the narrative', () => {
    const linking = (valueString) => {
      const extension = [
        { url: 'http://hl7.org/fhir/StructureDefinition/textLink', extension: [{ url: 'htmlid', valueString }] },
      ];
      return check({ resourceType: 'Patient', text: { extension, div: wrap('<p id="name">a</p>') } });
    };
    expect(linking('name')).toEqual([]);
    expect(linking('nome')).toMatchObject([{ rule: 'narrative-link-target', underlined: '"nome"' }]);
  });

  it('warns of a repeated id and of a language that is missing or different', () => {
    const inSpanish = (div) => briefs(check(patient(div, { language: 'es-CL' })));
    expect(briefs(check(patient(wrap('<p id="a">a</p><p id="a">b</p>'))))).toEqual([
      'warning narrative-duplicate-id Patient.text.div',
    ]);
    expect(inSpanish(wrap('a'))).toEqual(['warning narrative-language Patient.text.div']);
    expect(inSpanish(`<div ${XMLNS} lang="en">a</div>`)).toEqual(['warning narrative-language Patient.text.div']);
    expect(inSpanish(`<div ${XMLNS} lang="es" xml:lang="es">a</div>`)).toEqual([]);
  });

  it.each([
    ['narrative-language-control', '_yes', 'a', 'error'],
    ['narrative-language-control', '_yes', '<div xml:lang="de">a</div>', undefined],
    ['narrative-language-control', '_no', '<div xml:lang="de">a</div>', 'error'],
    ['narrative-language-control', '_resource', '<div xml:lang="de">a</div>', 'error'],
    ['narrative-language-control', '_resource', '<div xml:lang="en-GB">a</div>', undefined],
    ['narrative-language-control', 'fr', '<div xml:lang="en">a</div>', 'error'],
    ['narrative-source-control', 'error', '<p class="generated">a</p>b', 'error'],
    ['narrative-source-control', 'warning', 'a', 'warning'],
    ['narrative-source-control', 'error', '<p class="wide original"><b>a</b></p>', undefined],
  ])('follows a profile’s %s control %s on %s', (kind, valueCode, content, severity) => {
    const extension = [{ url: `http://hl7.org/fhir/StructureDefinition/${kind}`, valueCode }];
    const setting = { definitions: [profileOf('urn:p', { path: 'Patient.text', extension })], profiles: ['urn:p'] };
    const issues = check(patient(`<div ${XMLNS} lang="en">${content}</div>`, { language: 'en' }), setting);
    expect(briefs(issues)).toEqual(severity ? [`${severity} ${kind} Patient.text`] : []);
  });
});
