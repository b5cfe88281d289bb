import sushi, { type fshtypes, type sushiExport, type sushiImport } from 'fsh-sushi';
import type { Definitions } from '../../fhir/definitions.js';
import { objectOf, textOf, textsOf } from '../../fhir/loose-json.js';
import { packagesThatMayDefine } from '../../fhir/missing-packages.js';
import type { Place } from '../model.js';
import { listOf } from '../rules.js';
import type { Compilation, CompiledResource, FshInput, FshMessage } from './compilation.js';
import { consultation } from './consulted.js';
import { addHolders, adoptOrphans, type Absentee, type Entity } from './orphans.js';
import { VirtualPackages } from './virtual-packages.js';

const NAME = /[\w.-]*\w/g;

/** Compiles FSH in this process, offline. The first source of `definitions` is the guide's JSON and XML. */
export function runSushi({ files, settings }: FshInput, definitions: Definitions): Compilation {
  const { logger, errorsAndWarnings: log, fillTank } = sushi.utils;
  for (const transport of logger.transports) transport.silent = true;
  log.reset();
  log.shouldTrack = true;
  try {
    const texts = files.map(({ name, text }) => new sushi.sushiImport.RawFSH(text, name));
    return exportTank(fillTank(texts, configurationOf(settings)), definitions);
  } catch (error) {
    logger.error(`SUSHI stopped: ${(error as Error).message}`);
    return { resources: [], messages: loggedMessages(), consulted: [] };
  }
}

function exportTank(tank: sushiImport.FSHTank, definitions: Definitions): Compilation {
  const { missingDependencies, model } = definitions;
  tank.checkDuplicateNameEntities();
  const isAway = (url: string): boolean =>
    /^https?:/.test(url) &&
    !url.startsWith(`${tank.config.canonical}/`) &&
    packagesThatMayDefine(url, missingDependencies).length > 0 &&
    !tank.fish(url);
  const packages = new VirtualPackages(definitions, isAway);
  if (missingDependencies.length > 0) {
    // A parent from a missing package would otherwise be taken for an extension that happens to have its name.
    for (const { parent } of tank.getAllProfiles())
      if (parent && !parent.includes(':')) packages.forgetExtension(parent);
  }
  const heirs = adoptOrphans(tank, packages, model);
  const output = sushi.sushiExport.exportFHIR(tank, packages);
  addHolders(heirs, tank);
  return {
    resources: resourcesOf(output, tank, heirs),
    messages: [...[...new Set(heirs.values())].map(absenceMessage), ...loggedMessages(heirs)],
    consulted: [...packages.consulted].map((located) => consultation(located, definitions)),
  };
}

function absenceMessage({ name, type, orphans }: Absentee): FshMessage {
  const names = listOf(orphans.map((orphan) => orphan.name));
  const effect = type
    ? `\`${type}\` stands in for it in ${names}, and examples that rest on it are not checked`
    : `${names} and what rests on it cannot be compiled`;
  const message = `The definition \`${name}\` was not found, so ${effect}.`;
  return { severity: 'error', message, place: placeOf(orphans[0]?.sourceInfo ?? {}), absentee: name };
}

function loggedMessages(heirs = new Map<Entity, Absentee>()): FshMessage[] {
  const { errors, warnings } = sushi.utils.errorsAndWarnings;
  const lineOf = (info: fshtypes.SourceInfo): string => `${info.file}:${info.location?.startLine}`;
  const absentees = new Map<string, string>();
  const untyped = new Map<string, string>();
  for (const [entity, { name, type }] of heirs) {
    // Without a type it fits nowhere, so a rule that names it fails too.
    if (!type) untyped.set(entity.name, name).set(entity.id, name);
    for (const { sourceInfo } of [entity, ...('rules' in entity ? entity.rules : [])])
      absentees.set(lineOf(sourceInfo), name);
  }
  const messagesOf = (severity: FshMessage['severity'], logged: typeof errors): FshMessage[] =>
    logged.map(({ message, input: file, location }) => ({
      severity,
      message,
      place: placeOf({ file, location }),
      absentee:
        absentees.get(lineOf({ file, location })) ??
        message
          .match(NAME)
          ?.map((word) => untyped.get(word))
          .find(Boolean),
    }));
  return [...messagesOf('error', errors), ...messagesOf('warning', warnings)];
}

function configurationOf({ options, fhirVersion, status, ...identity }: FshInput['settings']): fshtypes.Configuration {
  const { setMetaProfile, setId, manualSliceOrdering } = objectOf(options.instanceOptions);
  const isOn = (value: unknown): boolean => /^true$/i.test(String(value));
  const code = (value: unknown): string => textOf(value)?.replace(/^#/, '') ?? 'always';
  return {
    ...identity,
    packageId: identity.id,
    url: `${identity.canonical}/ImplementationGuide/${identity.id}`,
    fhirVersion: [fhirVersion],
    status,
    FSHOnly: isOn(options.FSHOnly),
    applyExtensionMetadataToRoot: isOn(options.applyExtensionMetadataToRoot ?? true),
    instanceOptions: {
      setMetaProfile: code(setMetaProfile),
      setId: code(setId),
      manualSliceOrdering: isOn(manualSliceOrdering),
    },
  } as fshtypes.Configuration;
}

function resourcesOf(
  output: sushiExport.Package,
  tank: sushiImport.FSHTank,
  heirs: Map<Entity, Absentee>,
): CompiledResource[] {
  const { profiles, extensions, logicals, resources, valueSets, codeSystems } = output;
  // An instance of a stand-in whose type is unknown cannot even be named.
  const instances = output.instances.filter(
    ({ _instanceMeta, resourceType }) => _instanceMeta.usage !== 'Inline' && resourceType !== 'DomainResource',
  );
  const entities = [
    ...tank.getAllStructureDefinitions(),
    ...tank.getAllValueSets(),
    ...tank.getAllCodeSystems(),
    ...tank.getAllInstances(),
  ];
  const byPlace = new Map(entities.map((entity) => [JSON.stringify(placeOf(entity.sourceInfo)), entity]));
  return [...profiles, ...extensions, ...logicals, ...resources, ...valueSets, ...codeSystems, ...instances].map(
    (made) => {
      const origin = output.fshMap.get(made.getFileName());
      const place = placeOf(origin ?? {}) ?? { file: '.' };
      const entity = byPlace.get(JSON.stringify(place));
      const meta = made instanceof sushi.fhirtypes.InstanceDefinition ? made._instanceMeta : undefined;
      const isOfProfile =
        meta?.usage === 'Example' && !meta.instanceOfUrl?.endsWith(`/fhir/StructureDefinition/${meta.sdType}`);
      return {
        resource: JSON.parse(JSON.stringify(made.toJSON(false))) as CompiledResource['resource'],
        entry: {
          fshName: origin?.fshName ?? made.getFileName(),
          name: meta?.title,
          description: meta?.description,
          isExample: meta?.usage === 'Example',
          profiles: isOfProfile ? textsOf(meta.instanceOfUrl) : [],
        },
        absentee: entity && heirs.get(entity)?.name,
        place,
        rules: (entity?.rules ?? []).map((rule) => {
          const caret = 'caretPath' in rule ? `^${rule.caretPath}` : '';
          return [rule.path + caret, rule.constructorName, placeOf(rule.sourceInfo) ?? place];
        }),
      };
    },
  );
}

function placeOf({ file, location }: fshtypes.SourceInfo): Place | undefined {
  return file ? { file, line: location?.startLine, column: location?.startColumn } : undefined;
}
