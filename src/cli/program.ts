import { readFileSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import type { BuildOptions } from './build.js';
import type { DevOptions } from './dev.js';
import type { DiffOptions } from './diff.js';
import type { ReleaseOptions } from './release.js';
import { printableLines } from './terminal.js';
import type { TerminologyOptions } from './terminology.js';
import type { ValidateOptions } from './validate/command.js';

const DEPENDENCY_HELP =
  'a dependency: a guide folder, a package .tgz, name#version, or a SNOMED CT or LOINC release; repeatable';

const NOTES = `
Exit codes:
  0  fine
  1  findings (validate, and build, release or diff with --strict), or a failed request (terminology)
  2  wrong call, a source that cannot be used, or a run that could not finish

Settings (environment):
  IGLOO_REGISTRY          address of the FHIR package registry, or "off" to work offline
  IGLOO_REGISTRY_TIMEOUT  seconds to wait for a silent registry (default: 15)
  IGLOO_PACKAGE_CACHE     the FHIR package cache (default: ~/.fhir/packages)
  IGLOO_CACHE             where compiled FSH and indexed releases are kept (default: ~/.cache/igloo)
  IGLOO_TX_TOKEN          a bearer token for the terminology server
  IGLOO_TX_TIMEOUT        seconds to wait for a silent terminology server (default: 60)
  NO_COLOR                print without colour

Examples:
  igloo init my-guide
  igloo build my-guide --out site --base /my-guide/ --strict
  igloo validate patient.json --ig my-guide --profile http://example.org/fhir/StructureDefinition/my-patient
  igloo validate export/ --ig my-guide --match --format summary
  igloo validate export/ --format sarif > findings.sarif`;

/** Each command's code is imported only when it runs, so that `igloo validate` does not load Astro. */
export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
    version: string;
  };
  const program = new Command('igloo')
    .description('Builds FHIR implementation guides and validates FHIR resources, offline.')
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
    .showHelpAfterError('Run with --help for the commands and their options.')
    .addHelpText('afterAll', NOTES);

  program
    .command('build')
    .description("build a guide's site")
    .argument('[source]', 'an Igloo, SUSHI or IG Publisher project, a folder of resources, or a package .tgz', '.')
    .option('--out <dir>', 'where to write the site', 'dist')
    .option('--base <path>', 'the path that the site is served under, such as /my-guide/, for its 404 page')
    .option('--ig <dependency>', DEPENDENCY_HELP, collect)
    .option('--strict', 'exit with 1 if QA has errors or warnings that are not suppressed')
    .action(async (source: string, options: BuildOptions) => {
      process.exitCode = await (await import('./build.js')).build(source, options);
    });

  program
    .command('release')
    .description("add the guide's version to a published site, which keeps its earlier versions")
    .argument('[folder]', "the guide's folder", '.')
    .requiredOption('--site <dir>', 'the published site; it may be new or empty')
    .option('--preview', 'replace preview/ with work in progress, and release no version')
    .option('--base <path>', 'the path that the site is served under, such as /my-guide/, for its 404 page')
    .option('--ig <dependency>', DEPENDENCY_HELP, collect)
    .option('--strict', 'release nothing, and exit with 1, if QA has errors or warnings that are not suppressed')
    .action(async (folder: string, options: ReleaseOptions) => {
      process.exitCode = await (await import('./release.js')).release(folder, options);
    });

  program
    .command('dev')
    .description('serve a guide, and reload it as its sources change')
    .argument('[folder]', "the guide's folder", '.')
    .option('--ig <dependency>', DEPENDENCY_HELP, collect)
    .option('--port <number>', 'the port to listen on', port, 4321)
    .action(async (folder: string, options: DevOptions) => (await import('./dev.js')).dev(folder, options));

  program
    .command('init')
    .description('start a small working guide, with a workflow that publishes it to GitHub Pages')
    .argument('[folder]', 'where to write it; no existing file is overwritten', '.')
    .action(async (folder: string) => (await import('./init.js')).init(folder));

  program
    .command('validate')
    .description('validate resources in JSON, XML or NDJSON, also gzipped or zipped')
    .argument('<inputs...>', 'files, folders, or - for standard input')
    .option(
      '--ig <source>',
      'definitions: a file, a folder, a guide, a package .tgz, name#version, or a SNOMED CT or LOINC release; repeatable',
      collect,
    )
    .option('--profile <url>', 'a profile to check against, besides those in meta.profile; repeatable', collect)
    .option('--match', "choose the guide's profiles for each resource, at any depth, that claims no loaded profile")
    .option('--fhir-version <version>', '3.0.2, 4.0.1, 4.3.0 or 5.0.0 (default: that of the --ig sources, else 4.0.1)')
    .addOption(
      new Option(
        '--format <format>',
        'each issue as text, OperationOutcome JSON or SARIF; or one report, as text or HTML',
      )
        .choices(['text', 'json', 'sarif', 'summary', 'html'])
        .default('text'),
    )
    .addOption(
      new Option(
        '--level <severity>',
        'the least severity to print (default: warning for text about several resources, else information)',
      ).choices(['error', 'warning', 'information']),
    )
    .option(
      '--fail-on <kind>',
      'error (the default), warning or incomplete: what else exits with 1; repeatable',
      failOn,
    )
    .option(
      '--suppress <file>',
      "known findings to accept, in the format of a guide's ignoreWarnings.txt; repeatable",
      collect,
    )
    .option('--allow-example-urls', 'accept URLs at example hosts, such as example.org, that nothing defines')
    .option('--allow-unknown-extensions', 'report an extension that nothing defines as unchecked, not as an error')
    .option(
      '--tx <url>',
      'a FHIR terminology server to ask about open codes; it is sent only codes, displays and value sets',
    )
    .action(async (inputs: string[], options: ValidateOptions) => {
      process.exitCode = await (await import('./validate/command.js')).validate(inputs, options, version);
    });

  program
    .command('diff')
    .description('list what changed between two versions of a guide, and whom each change breaks')
    .argument('<old>', "the earlier version: a package .tgz, or a guide's folder")
    .argument('<new>', 'the later version')
    .addOption(new Option('--format <format>', 'text or JSON').choices(['text', 'json']).default('text'))
    .option('--ig <dependency>', DEPENDENCY_HELP, collect)
    .option('--strict', 'exit with 1 if a change is breaking, or an old example has new errors')
    .action(async (older: string, newer: string, options: DiffOptions) => {
      process.exitCode = await (await import('./diff.js')).diff(older, newer, options);
    });

  program
    .command('terminology')
    .description("record what a terminology server or a release says of a guide's codes, in terminology.lock")
    .argument('[folder]', "the guide's folder", '.')
    .option('--tx <url>', 'the FHIR terminology server to ask (default: terminology.server in igloo.yaml)')
    .option('--ig <dependency>', DEPENDENCY_HELP, collect)
    .option('--refresh', 'ask again about everything, and print what changed')
    .action(async (folder: string, options: TerminologyOptions) => {
      process.exitCode = await (await import('./terminology.js')).terminology(folder, options);
    });

  return program;
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function failOn(value: string, earlier: string[] = []): string[] {
  const kinds = value.split(',');
  if (kinds.every((kind) => ['error', 'warning', 'incomplete'].includes(kind))) return [...earlier, ...kinds];
  throw new InvalidArgumentError('Allowed choices are error, warning, incomplete.');
}

function port(value: string): number {
  if (!/^\d+$/.test(value) || Number(value) > 65535)
    throw new InvalidArgumentError('A port is a number from 0 to 65535.');
  return Number(value);
}
