import { describe, expect, it } from 'vitest';
import { marked, PATIENT, service } from '../../tests/fixtures/language/clinic-guide.js';
import { applyEdits } from '../formats/text-edits.js';

const BASIC = '{"resourceType":"Basic","id":"b","code":{"text":"a"}}';
const TEXT = `${BASIC}\r\n\r\n{"resourceType":"Patient","id":"p","gender":"femal"}\r\n{"resourceType":\r\n`;

describe('NDJSON', () => {
  it('has an entry for each line, and issues with ranges in the whole text', () => {
    const { entries, issues } = service.diagnose(TEXT);
    expect(entries.map(({ type, id, verdict }) => [type, id, verdict])).toEqual([
      ['Basic', 'b', 'valid'],
      ['Patient', 'p', 'invalid'],
      ['?', undefined, 'invalid'],
    ]);
    const { range, path } = issues.find(({ rule }) => rule === 'binding-required')!;
    expect([path, TEXT.slice(range!.start, range!.end)]).toEqual(['Patient.gender', '"femal"']);
  });

  it('applies the chosen profile to the lines of its type, unless a line has its own choice', () => {
    const applied = (options: object) => service.diagnose(TEXT, options).entries.map(({ profiles }) => profiles.length);
    expect(applied({ profile: PATIENT })).toEqual([0, 1, 0]);
    expect(applied({ match: true, profilesAt: { 1: '' } })).toEqual([0, 0, 0]);
  });

  it('is fixed, completed and described within a line', () => {
    const issue = service.diagnose(TEXT).issues.find(({ rule }) => rule === 'binding-required')!;
    expect(applyEdits(TEXT, service.fixes(TEXT, issue)[0]!.edits)).toBe(TEXT.replace('femal', 'female'));
    expect(service.hover(TEXT, TEXT.indexOf('gender'))?.elementId).toBe('Patient.gender');
    const [text, offset] = marked(`${BASIC}\n{"resourceType":"Patient",|}`);
    expect(service.complete(text, offset).find(({ label }) => label === 'name')).toMatchObject({
      range: { start: offset, end: offset },
      snippet: expect.not.stringContaining('\n'),
    });
  });
});
