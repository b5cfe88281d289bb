import type { InstanceNode } from '../fhir/instance-node.js';
import { closest } from '../fhir/suggest.js';
import { didYouMean } from '../issues/wording.js';
import { between, isBefore, overlaps, parseDateRange, rangeOf, type DateRange } from './date-range.js';
import { about, mapOrRefuse, Refusal } from './refusal.js';
import { requireResourceType, singleValue, type Parameter } from './request.js';
import type { SearchParameters } from './search-parameters.js';
import { referencesIn, type ResourceStore, type Stored } from './store.js';

const PARAMETERS = ['start', 'end', '_since', '_type', '_count'];

const PATIENT_COMPARTMENT = 'http://hl7.org/fhir/CompartmentDefinition/patient';

/** The search parameters that give a resource's date of care, in order of preference. The specification names none. */
const CARE_DATES = [
  ...['date', 'effective', 'effective-time', 'occurrence', 'onset-date', 'period', 'started', 'collected'],
  ...['whenhandedover', 'sent', 'authoredon', 'authored-on', 'authored', 'recorded-date', 'asserted-date', 'created'],
];

interface Filters {
  care: DateRange;
  since?: DateRange;
  types: string[];
}

/** https://hl7.org/fhir/operation-patient-everything.html */
export class Everything {
  constructor(
    private readonly store: ResourceStore,
    private readonly parameters: SearchParameters,
  ) {}

  /**
   * Returns the patient, the resources in the patient's compartment, and all that they refer to. No id means all
   * patients.
   */
  run(id: string | undefined, parameters: readonly Parameter[]): Stored[] {
    const { care, since, types } = this.readFilters(parameters);
    const patients = this.patients(id);
    const compartment = this.compartment(patients);
    const outOfRange = new Set(compartment.filter((stored) => !this.isWithin(care, stored)));
    const record = new Set([...patients, ...compartment.filter((stored) => !outOfRange.has(stored))]);
    // A Set's iterator also visits items added during the loop, so this follows references transitively.
    for (const { node } of record) {
      for (const reference of referencesIn(node)) {
        const target = this.store.follow(reference);
        if (target && !outOfRange.has(target)) record.add(target);
      }
    }
    return [...record].filter(
      ({ type, node }) => (types.length === 0 || types.includes(type)) && (!since || isUpdatedAfter(since, node)),
    );
  }

  private readFilters(parameters: readonly Parameter[]): Filters {
    const types: string[] = [];
    const dates = new Map<string, DateRange>();
    mapOrRefuse(parameters, ({ name, value }) => {
      if (!PARAMETERS.includes(name)) throw unknownParameter(name);
      if (name === '_type') types.push(...this.readTypes(value));
      else if (value !== '') dates.set(name, readDate(name, value));
    });
    for (const name of dates.keys()) singleValue(parameters, name);
    const care = between(dates.get('start'), dates.get('end'));
    if (!isBefore(care.start, care.end)) throw new Refusal('invalid', 'Parameter `start` is later than `end`.');
    return { care, since: dates.get('_since'), types };
  }

  private readTypes(value: string): string[] {
    const types = value.split(',').flatMap((type) => type.trim() || []);
    for (const type of types) about('_type', () => requireResourceType(type, this.store.definitions.model));
    return types;
  }

  private patients(id: string | undefined): Stored[] {
    const all = this.store.current('Patient');
    const patients = all.filter((patient) => id === undefined || patient.id === id);
    if (id === undefined || patients.length > 0) return patients;
    const ids = all.slice(0, 10).map((patient) => `\`${patient.id}\``);
    const known = ids.length > 0 ? `Try ${ids.join(', ')}.` : 'The data holds no Patient at all.';
    throw new Refusal('not-found', `There is no Patient with the id \`${id}\`. ${known}`);
  }

  private compartment(patients: Stored[]): Stored[] {
    const { store } = this;
    const members = store.definitions.get('CompartmentDefinition', PATIENT_COMPARTMENT)?.resource ?? [];
    const links = new Map<string, string[]>(members.map(({ code, param = [] }) => [code, param]));
    const urls = new Set(patients.map(({ fullUrl }) => fullUrl));
    return store.current().filter((stored) => {
      // STU3 has chains here, such as Provenance's `target.subject`.
      const chains = (links.get(stored.type) ?? []).map((link) => link.split('.'));
      return chains.some((codes) => this.reached(stored, codes).some(({ fullUrl }) => urls.has(fullUrl)));
    });
  }

  /** The resources that a chain of reference parameters leads to. */
  private reached(from: Stored, [code, ...rest]: string[]): Stored[] {
    if (code === undefined) return [from];
    const { store, parameters } = this;
    const parameter = parameters.find(from.type, code, 'reference');
    const references = parameter ? parameters.references(parameter, from.node, store) : [];
    return references
      .flatMap((reference) => store.followLatest(reference) ?? [])
      .flatMap((target) => this.reached(target, rest));
  }

  /** Whether a resource's date of care is in the range. A resource without one is always included. */
  private isWithin(care: DateRange, { type, node }: Stored): boolean {
    if (care.start.clock === -Infinity && care.end.clock === Infinity) return true;
    for (const code of CARE_DATES) {
      const parameter = this.parameters.find(type, code, 'date');
      const values = parameter?.type === 'date' ? this.parameters.values(parameter, node, this.store) : [];
      const ranges = values.flatMap((value) => rangeOf(value) ?? []);
      if (ranges.length > 0) return ranges.some((range) => overlaps(range, care));
    }
    return true;
  }
}

function unknownParameter(name: string): Refusal {
  const known = PARAMETERS.map((parameter) => `\`${parameter}\``).join(', ');
  const suggestion = didYouMean(closest(name, PARAMETERS));
  return new Refusal('not-supported', `\`$everything\` does not have it; it takes ${known}.${suggestion}`).about(name);
}

function readDate(name: string, value: string): DateRange {
  const range = parseDateRange(value);
  if (range) return range;
  const expected = name === '_since' ? 'an instant such as `2024-05-17T09:30:00Z`' : 'a date such as `2024-05-17`';
  throw new Refusal('invalid', `\`${value}\` is not ${expected}.`).about(name);
}

function isUpdatedAfter(since: DateRange, resource: InstanceNode): boolean {
  const updated = rangeOf(resource.child('meta')?.child('lastUpdated'));
  return updated !== undefined && isBefore(since.start, updated.start);
}
