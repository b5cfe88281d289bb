import { XmlProcessingInstruction, type XmlDocument, type XmlElement } from '@rgrove/parse-xml';
import type { Definitions } from '../../fhir/definitions.js';
import { FORMAT } from '../../issues/rules/formats.js';
import type { SyntaxProblem } from '../document.js';
import { densityProblem } from '../limit-messages.js';
import type { Reading, SourceText } from '../source-text.js';
import { quoted } from '../text-edits.js';
import { diagnoseXml } from './diagnose.js';
import { XmlFaults } from './faults.js';
import { readInPieces } from './large-bundle.js';
import { localName } from './markup.js';
import { mendXml } from './mend.js';
import { FHIR_NAMESPACE, namespaceAt } from './namespaces.js';
import { XmlOutline } from './outline.js';
import { findRefusal, parseStrictly } from './parse.js';
import { XmlToJson } from './to-json.js';

export function readXml(source: SourceText, definitions: Definitions): Reading {
  const large = readInPieces(source, (piece) => readWhole(piece, definitions));
  if (!large) return readWhole(source, definitions);
  return large.value === undefined ? large : { ...large, locate: locator(source) };
}

function readWhole(source: SourceText, definitions: Definitions): Reading {
  const refusal = findRefusal(source) ?? densityProblem(source.text, 'xml');
  if (refusal) return { problems: [refusal] };
  const parsed = parseStrictly(source.text);
  const reading = 'reason' in parsed ? undefined : convert(source, parsed, definitions);
  // Indentation in no-break spaces is well formed, but is one slip rather than stray text in every element.
  if (reading && !reading.problems.some(({ rule }) => rule === FORMAT.text.id)) return reading;

  const slips: SyntaxProblem[] = [];
  const mended = mendXml(source, slips);
  if (reading && slips.length === 0) return reading;
  const meant = slips.length > 0 ? parseStrictly(mended.text) : parsed;
  if ('reason' in meant) return { problems: [...slips, diagnoseXml(mended, meant)] };
  const hidden = findRefusal(mended);
  const second = hidden ? { problems: [hidden] } : convert(mended, meant, definitions);
  return { ...second, problems: [...slips, ...second.problems] };
}

function convert(source: SourceText, parsed: XmlDocument, definitions: Definitions): Reading {
  const root = parsed.root as XmlElement;
  const namespace = namespaceAt(root);
  if (namespace !== FHIR_NAMESPACE && !definitions.model.resource(localName(root.name))) {
    return { problems: [notFhir(source, root, namespace)] };
  }
  const faults = new XmlFaults(source);
  for (const node of parsed.children) if (node instanceof XmlProcessingInstruction) faults.instruction(node);
  const value = new XmlToJson(source.text, definitions, faults).root(root);
  return { value, problems: faults.problems, locate: locator(source) };
}

/** Made apart from the conversion, so that it does not keep the parser's tree alive. */
function locator(source: SourceText): Reading['locate'] {
  let outline: XmlOutline | undefined;
  return (pointer, part) => source.original((outline ??= new XmlOutline(source.text)).locate(pointer, part));
}

function notFhir(source: SourceText, root: XmlElement, namespace: string): SyntaxProblem {
  const found = `${quoted(`<${root.name}>`)} ${namespace ? `in the namespace ${quoted(namespace)}` : 'without a namespace'}`;
  const what = namespace === 'urn:hl7-org:v3' ? 'an HL7 version 3 or CDA document, not' : 'XML, but not';
  const message = `This is ${what} a FHIR resource: its root is ${found}. Expected a resource type in \`${FHIR_NAMESPACE}\`.`;
  return source.problem(FORMAT.unrecognised, message, {
    start: root.start + 1,
    end: root.start + 1 + root.name.length,
  });
}
