import { posix } from 'node:path';
import { DomUtils, parseDocument } from 'htmlparser2';
import { PAGE } from '../../../issues/rules/build/pages.js';
import { DiskCache } from '../../cache/disk-cache.js';
import type { Finding } from '../../model.js';
import { isHidden, readText, type SourceFile, type SourceTree } from '../../sources/files.js';
import { BlockingWorker } from '../blocking-worker.js';
import type { Refusal } from '../liquid/tag-content.js';

interface Line {
  text: string;
  /** `file:line`. */
  origin: string;
}

const INCLUDE = /^\s*!include(?:_once|_many)?\s+([^\s<].*?)\s*$/;
/** PlantUML reports an error as a drawing, which shows the source up to the faulty line and the cause below it. */
const FAULT = /\(line (\d+)\) &#93;.*<text [^>]*fill="#FF0000"[^>]*>([^<]*)/;

const cache = new DiskCache('plantuml', '@plantuml/core', 1000);
const engine = new BlockingWorker<string[], string>('plantuml/worker.js');

/** A PlantUML file as SVG to put in a page, yet to be sanitised. */
export function drawPlantUml(file: SourceFile, tree: SourceTree, findings: Finding[]): string | Refusal {
  const refuse = (place: string, cause: string): Refusal => ({
    rule: PAGE.diagram,
    message: `PlantUML cannot draw \`${place}\`: ${cause.trim().replace(/[.?]$/, '')}.`,
  });
  const all = linesOf(file, tree, findings, []);
  const start = all.findIndex(({ text }) => text.trimStart().startsWith('@start'));
  if (start < 0) return refuse(file.name, 'it has no line `@startuml`');
  const lines = all.slice(start);
  const source = lines.map(({ text }) => text);
  const key = cache.keyOf(source);
  const cached = cache.read(key);
  const reply = typeof cached === 'string' ? { result: cached } : engine.ask(source);
  if ('fault' in reply) return refuse(file.name, reply.fault);
  if (reply.result !== cached) cache.write(key, reply.result);
  const [, line, cause] = FAULT.exec(reply.result) ?? [];
  if (cause === undefined) return `<div class="plantuml">${reply.result}</div>`;
  return refuse(lines[Number(line) - 1]?.origin ?? file.name, DomUtils.textContent(parseDocument(cause)));
}

/**
 * A diagram's lines, with each `!include` of a file of the guide replaced by that file, since PlantUML reads no files
 * here.
 */
function linesOf(file: SourceFile, tree: SourceTree, findings: Finding[], above: string[]): Line[] {
  const chain = [...above, file.path];
  return readText(file, findings)
    .text.split('\n')
    .flatMap((text, index) => {
      const name = INCLUDE.exec(text)?.[1];
      const included = name && !isHidden(name) && tree.file(posix.join(posix.dirname(file.name), name));
      if (included && !chain.includes(included.path)) return linesOf(included, tree, findings, chain);
      return above.length > 0 && /^\s*@(start|end)/.test(text) ? [] : [{ text, origin: `${file.name}:${index + 1}` }];
    });
}
