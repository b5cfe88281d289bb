import sushi, { type fshtypes, type sushiExport, type sushiImport } from 'fsh-sushi';
import type { Definitions } from '../../fhir/definitions.js';
import { objectOf, textOf, textsOf } from '../../fhir/loose-json.js';
import type { Place } from '../model.js';
import type { Compilation, CompiledResource, FshInput } from './compilation.js';
import { consultation } from './consulted.js';
import { VirtualPackages } from './virtual-packages.js';

/** Compiles FSH in this process, offline. The first source of `definitions` is the guide's JSON and XML. */
export function runSushi({ files, settings }: FshInput, definitions: Definitions): Compilation {
  const { logger, errorsAndWarnings: log, fillTank } = sushi.utils;
  for (const transport of logger.transports) transport.silent = true;
  log.reset();
  log.shouldTrack = true;
  const packages = new VirtualPackages(definitions);
  let resources: CompiledResource[] = [];
  try {
    const texts = files.map(({ name, text }) => new sushi.sushiImport.RawFSH(text, name));
    const tank = fillTank(texts, configurationOf(settings));
    tank.checkDuplicateNameEntities();
    if (definitions.missingDependencies.length > 0) {
      // A parent from a missing package would otherwise be taken for an extension that happens to have its name.
      for (const { parent } of tank.getAllProfiles())
        if (parent && !parent.includes(':')) packages.forgetExtension(parent);
    }
    resources = resourcesOf(sushi.sushiExport.exportFHIR(tank, packages), tank);
  } catch (error) {
    logger.error(`SUSHI stopped: ${(error as Error).message}`);
  }
  const messagesOf = (severity: 'error' | 'warning', logged: typeof log.errors): Compilation['messages'] =>
    logged.map(({ message, input, location }) => ({ severity, message, place: placeOf({ file: input, location }) }));
  return {
    resources,
    messages: [...messagesOf('error', log.errors), ...messagesOf('warning', log.warnings)],
    consulted: [...packages.consulted].map((located) => consultation(located, definitions)),
  };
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

function resourcesOf(output: sushiExport.Package, tank: sushiImport.FSHTank): CompiledResource[] {
  const { profiles, extensions, logicals, resources, valueSets, codeSystems } = output;
  const instances = output.instances.filter(({ _instanceMeta }) => _instanceMeta.usage !== 'Inline');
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
          profiles: isOfProfile && meta.sdKind !== 'logical' ? textsOf(meta.instanceOfUrl) : [],
        },
        place,
        rules: (byPlace.get(JSON.stringify(place))?.rules ?? []).map((rule) => {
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
