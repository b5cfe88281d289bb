import { LIMITS } from '../../fhir/limits.js';
import { decodeText } from '../../formats/decode.js';
import { resourceTypeOf } from '../../language/resource-type.js';
import { part } from '../browser/dom.js';
import { isPackageFile } from '../file-kinds.js';
import type { DefinitionsPane } from './definitions-pane.js';
import { acceptDrops } from './drops.js';
import type { Notice } from './notices.js';
import type { Loaded } from './replacement.js';
import { mountReport } from './report.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** Larger files are reported on without being opened: one resource, and a list of resources such as NDJSON. */
const EDITABLE_BYTES = { one: 20 * 2 ** 20, many: 2 ** 20 };

/** How much of a file is read to tell what it is. */
const HEAD_BYTES = 64 * 1024;

/** Where files came in, which says what an ambiguous one is meant as. */
type Way = 'open' | 'drop' | 'definitions';

/** A `source` goes into the definitions editor. */
type Kind = 'definition' | 'source' | 'data';

/** Files that are opened or dropped. Each is an instance, a definition, or a part of a data set to report on. */
export function mountFiles(bench: Workbench, pane: DefinitionsPane): void {
  const { root } = bench;
  const report = mountReport(bench);
  const take = async (files: File[], way: Way): Promise<void> => {
    const kinds: Kind[] = [];
    for (const file of files) kinds.push(await kindOf(file, way, files.length));
    const ofKind = (kind: Kind): File[] => files.filter((_, index) => kinds[index] === kind);
    const [definitions, sources, data] = [ofKind('definition'), ofKind('source'), ofKind('data')];
    if (sources.length > 0) await openSources(sources, pane, bench);
    if (definitions.length > 0) await addDefinitions(definitions, bench);
    const [only, ...others] = data;
    if (!only) return;
    if (others.length > 0 || !(await isEditable(only))) return report(data);
    await bench.load(readFile(only, bench.readersProfile));
  };

  const picker = part<HTMLInputElement>(root, 'file');
  let way: Way = 'open';
  for (const [name, meant] of [
    ['open', 'open'],
    ['add-files', 'definitions'],
    ['supply', 'definitions'],
  ] as const) {
    part(root, name).addEventListener('click', () => {
      way = meant;
      picker.click();
    });
  }
  picker.addEventListener('cancel', () => (way = 'open'));
  picker.addEventListener('change', () => {
    void take([...(picker.files ?? [])], way);
    [picker.value, way] = ['', 'open'];
  });
  acceptDrops(bench, (files, target) => take(files, pane.pane.contains(target) ? 'definitions' : 'drop'));
}

async function kindOf(file: File, way: Way, count: number): Promise<Kind> {
  const { name } = file;
  const type = await typeOf(file);
  if (isPackageFile(name)) return 'definition';
  if (/\.fsh$/i.test(name) || (way === 'definitions' && type === 'StructureDefinition' && count === 1)) return 'source';
  if (way === 'definitions') return 'definition';
  if (count === 1 && (way === 'open' || type === 'StructureDefinition')) return 'data';
  return /^(ValueSet|CodeSystem|StructureDefinition)$/.test(type ?? '') ? 'definition' : 'data';
}

/** Undefined for a file that is not one resource. */
async function typeOf(file: File): Promise<string | undefined> {
  if (!/\.(json|xml)$/i.test(file.name)) return undefined;
  const mayComeLate = file.size > HEAD_BYTES && file.size <= EDITABLE_BYTES.one;
  return (
    resourceTypeOf(await startOf(file)) ?? (mayComeLate ? resourceTypeOf(await startOf(file, file.size)) : undefined)
  );
}

/** A file that cannot be read is named when it is opened or reported on. */
async function startOf(file: File, length = HEAD_BYTES): Promise<string> {
  const bytes = await file
    .slice(0, length)
    .arrayBuffer()
    .catch(() => undefined);
  return bytes ? decodeText(new Uint8Array(bytes)).text : '';
}

async function isEditable(file: File): Promise<boolean> {
  const { name, size } = file;
  const head = await startOf(file);
  if (/\.(gz|zip)$/i.test(name)) return false;
  const holdsMany = /\.(ndjson|jsonl)$/i.test(name) || /^\s*(\[|\{[^\n]*\}\s*\n\s*\{)/.test(head);
  return size <= EDITABLE_BYTES[holdsMany ? 'many' : 'one'];
}

async function openSources(files: File[], pane: DefinitionsPane, bench: Workbench): Promise<void> {
  const read = await Promise.all(files.map((file) => readFile(file, undefined)));
  const [refused] = read.flatMap((loaded) => ('fault' in loaded ? loaded.fault : []));
  if (refused) return bench.notices.show(refused);
  pane.open().replaceText(read.map((loaded) => ('text' in loaded ? loaded.text : '')).join('\n'));
}

async function addDefinitions(files: File[], bench: Workbench): Promise<void> {
  const added = await bench.additions.addFiles(files);
  const refusals = added.flatMap(({ refusal }) => refusal ?? []);
  const warnings = added.flatMap(({ warnings }) => warnings.slice(0, 1));
  const accepted = added.filter(({ refusal }) => !refusal);
  const [first] = accepted;
  const count = accepted.reduce((sum, file) => sum + file.count, 0);
  const said =
    first &&
    (accepted.length > 1 ? t.definitions.addedFiles(accepted.length, count) : t.definitions.added(first.name, count));
  const [file] = files;
  const asInstance = file &&
    files.length === 1 &&
    !isPackageFile(file.name) && {
      label: t.definitions.asInstance,
      run: () => void bench.load(readFile(file, bench.readersProfile)),
    };
  const text = [said ?? [], refusals.slice(0, 3), warnings.slice(0, 3)].flat().join(' ');
  const grade = refusals.length > 0 ? 'error' : warnings.length > 0 ? 'warning' : 'information';
  if (text !== '') bench.notices.show({ text, grade, action: asInstance || undefined });
}

async function readFile(file: File, profile: string | undefined): Promise<Loaded> {
  const refusal = (text: string): Loaded => ({ fault: { text, grade: 'error' } });
  if (file.size > LIMITS.documentBytes) return refusal(t.fileTooLarge(file.name, LIMITS.documentBytes / 2 ** 20));
  const buffer = await file.arrayBuffer().catch(() => undefined);
  if (!buffer) return refusal(t.fileUnreadable(file.name));
  const { text, problems } = decodeText(new Uint8Array(buffer));
  const [problem] = problems;
  if (problem?.severity === 'fatal') return refusal(`${t.fileUnreadable(file.name)} ${problem.message}`);
  const loaded = t.loaded(`\`${file.name}\``);
  const notice: Notice = problem ? { text: `${loaded} ${problem.message}`, grade: 'warning' } : { text: loaded };
  return { text, profile, notice };
}
