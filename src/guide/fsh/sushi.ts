import sushi, { type fshtypes, type sushiExport, type sushiImport } from 'fsh-sushi';
import type { Definitions } from '../../fhir/definitions.js';
import { objectOf, textOf, textsOf } from '../../fhir/loose-json.js';
import { packagesThatMayDefine } from '../../fhir/missing-packages.js';
import type { Compilation, CompiledResource, FshInput } from './compilation.js';
import { consultation } from './consulted.js';
import { addEmbeddingInstances, addStandInsForMissingBases, type MissingBase, type Entity } from './missing-bases.js';
import { loggedMessages, placeOfSourceInfo, startLog } from './sushi-log.js';
import { VirtualPackages } from './virtual-packages.js';

/** SUSHI's two steps: parsing FSH into its "tank", and exporting resources from it. `by-item/` has caching versions. */
export interface SushiSteps {
  readTank(texts: sushiImport.RawFSH[], config: fshtypes.Configuration): sushiImport.FSHTank;
  exportTank(tank: sushiImport.FSHTank, packages: VirtualPackages): sushiExport.Package;
}

const WHOLE_RUN: SushiSteps = { readTank: sushi.utils.fillTank, exportTank: sushi.sushiExport.exportFHIR };

/** Compiles FSH in this process, offline. The first source of `definitions` is the guide's JSON and XML. */
export function runSushi({ files, settings }: FshInput, definitions: Definitions, steps = WHOLE_RUN): Compilation {
  const { logger } = sushi.utils;
  startLog();
  try {
    const texts = files.map(({ name, text }) => new sushi.sushiImport.RawFSH(text, name));
    return compileTank(steps.readTank(texts, configurationOf(settings)), definitions, steps);
  } catch (error) {
    logger.error(`SUSHI stopped: ${(error as Error).message}`);
    return { resources: [], messages: loggedMessages(), consulted: [] };
  }
}

function compileTank(tank: sushiImport.FSHTank, definitions: Definitions, steps: SushiSteps): Compilation {
  const { missingDependencies, model } = definitions;
  tank.checkDuplicateNameEntities();
  const mayBeInMissingPackage = (url: string): boolean =>
    /^https?:/.test(url) &&
    !url.startsWith(`${tank.config.canonical}/`) &&
    packagesThatMayDefine(url, missingDependencies).length > 0 &&
    !tank.fish(url);
  const packages = new VirtualPackages(definitions, mayBeInMissingPackage);
  if (missingDependencies.length > 0) {
    // A parent from a missing package would otherwise be taken for an extension that happens to have its name.
    for (const { parent } of tank.getAllProfiles())
      if (parent && !parent.includes(':')) packages.forgetExtension(parent);
  }
  const missingBases = addStandInsForMissingBases(tank, packages, model);
  const output = steps.exportTank(tank, packages);
  addEmbeddingInstances(missingBases, tank);
  return {
    resources: resourcesOf(output, tank, missingBases),
    messages: loggedMessages(missingBases),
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

function resourcesOf(
  output: sushiExport.Package,
  tank: sushiImport.FSHTank,
  missingBases: Map<Entity, MissingBase>,
): CompiledResource[] {
  const { profiles, extensions, logicals, resources, valueSets, codeSystems } = output;
  // An instance of a missing profile whose type could not be guessed has no real resource type, so it is left out.
  const instances = output.instances.filter(
    ({ _instanceMeta, resourceType }) => _instanceMeta.usage !== 'Inline' && resourceType !== 'DomainResource',
  );
  const entities = [
    ...tank.getAllStructureDefinitions(),
    ...tank.getAllValueSets(),
    ...tank.getAllCodeSystems(),
    ...tank.getAllInstances(),
  ];
  const byPlace = new Map(entities.map((entity) => [JSON.stringify(placeOfSourceInfo(entity.sourceInfo)), entity]));
  return [...profiles, ...extensions, ...logicals, ...resources, ...valueSets, ...codeSystems, ...instances].map(
    (made) => {
      const origin = output.fshMap.get(made.getFileName());
      const place = placeOfSourceInfo(origin ?? {}) ?? { file: '.' };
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
        missingBase: entity && missingBases.get(entity)?.name,
        place,
        rules: (entity?.rules ?? []).map((rule) => {
          const caret = 'caretPath' in rule ? `^${rule.caretPath}` : '';
          return [rule.path + caret, rule.constructorName, placeOfSourceInfo(rule.sourceInfo) ?? place];
        }),
      };
    },
  );
}
