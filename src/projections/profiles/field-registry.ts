import { type Activity, valueAt } from '../../domain/activity/activity.ts';
import { answersIn, isConsentChannel } from '../../domain/activity/answers.ts';
import { PAUSED_UNTIL } from '../../domain/activity/schema.ts';
import { trustedCurrencyOf } from '../../domain/activity/trust.ts';
import { type FieldDefinition, type FieldType, typeOfValue } from '../../domain/common/field.ts';
import type { Recorder } from '../../domain/profile/cells.ts';
import type { Computations } from '../../domain/profile/computed/computation.ts';
import { BUILT_IN_FIELDS, STANDARD_TRAITS } from '../../domain/profile/fields.ts';
import { INFERRED, type Trait, traitCell, valueOfTrait } from '../../domain/profile/traits.ts';
import { isCountField } from '../../domain/rules/did/count-field.ts';
import type { TopicFields } from '../../domain/topic/fields.ts';
import type { ReadDatabase } from '../database.ts';

const SOURCES_MAX = 50;
const TRAIT_PREFIX = traitCell('');

export interface SeenField {
  /** How often each type was sent. The field has the commonest. */
  readonly types: Partial<Record<FieldType, number>>;
  /** The data streams that have set it. */
  readonly sources: string[];
  /** An untrusted event made it. */
  readonly untrusted?: true;
}

/** A key under `consent` that events have answered, other than a channel. */
export interface SeenConsentKey {
  yes: number;
  no: number;
  /** An untrusted event was the first to. */
  readonly untrusted?: true;
}

/** Whether a trait counts against the limits on fields. */
export function isCustomField(name: string): boolean {
  return !BUILT_IN_FIELDS.has(name) && !STANDARD_TRAITS.has(name) && !name.startsWith(INFERRED);
}

function typeOfTrait(trait: Trait): FieldType | undefined {
  const value = valueOfTrait(trait, 1, 'UTC');
  return value === undefined ? undefined : typeOfValue(value);
}

/** The traits that events have set, with their types and where they came from. */
export class FieldRegistry {
  readonly seen: Map<string, SeenField>;
  readonly consentKeys: Map<string, SeenConsentKey>;
  /** Whether anyone has ever paused their mail. */
  hasPauses: boolean;
  /** The first that a trusted event named. */
  firstCurrency: string | null;
  /** For each data stream, the kinds of identifier and the cells, other than traits, that it fed. */
  private readonly fedBy: Map<string, Set<string>>;

  constructor(
    database: ReadDatabase,
    readonly computed: () => Computations,
    readonly topics: () => TopicFields,
  ) {
    this.seen = new Map(database.load('fields') ?? []);
    this.consentKeys = new Map(database.load('consentKeys') ?? []);
    this.hasPauses = database.load('hasPauses') ?? false;
    this.firstCurrency = database.load('firstCurrency') ?? null;
    const fed = database.load<[string, string[]][]>('fedBy') ?? [];
    this.fedBy = new Map(fed.map(([source, cells]) => [source, new Set(cells)]));

    database.beforeCommit(() => {
      database.save('fields', [...this.seen]);
      database.save('consentKeys', [...this.consentKeys]);
      database.save('hasPauses', this.hasPauses);
      database.save('firstCurrency', this.firstCurrency);
      database.save(
        'fedBy',
        [...this.fedBy].map(([source, cells]) => [source, [...cells]]),
      );
    });
  }

  /** Records as `record` does, and notes which data stream fed each cell. */
  noting(record: Recorder, { source, identifiers }: Activity): Recorder {
    if (!this.fedBy.has(source) && this.fedBy.size < SOURCES_MAX) this.fedBy.set(source, new Set());
    const fed = this.fedBy.get(source);
    for (const kind in identifiers) fed?.add(kind);

    return (name, cell) => {
      if (!name.startsWith(TRAIT_PREFIX)) fed?.add(name);
      record(name, cell);
    };
  }

  /** Without the hidden fields of `did` rules. */
  computedNames(): string[] {
    return [...this.computed().keys()].filter((name) => !isCountField(name));
  }

  sources(): string[] {
    return [...this.fedBy.keys()].sort();
  }

  sourcesOf(name: string): string[] {
    const builtIn = BUILT_IN_FIELDS.get(name) ?? this.topics().get(name);
    const cells = builtIn ? [name, ...builtIn.inputs] : [];
    const feeding = this.sources().filter((source) =>
      cells.some((cell) => this.fedBy.get(source)?.has(cell)),
    );
    const setting = [name, INFERRED + name].flatMap((trait) => this.seen.get(trait)?.sources ?? []);
    return [...new Set([...feeding, ...setting])].sort();
  }

  note(traits: ReadonlyMap<string, Trait>, activity: Activity): void {
    const { source, untrusted } = activity;
    this.firstCurrency ??= trustedCurrencyOf(activity) ?? null;
    this.noteConsent(activity);

    for (const [name, trait] of traits) {
      const field = this.seen.get(name) ?? { types: {}, sources: [], untrusted };
      this.seen.set(name, field);

      const type = typeOfTrait(trait);
      if (type) field.types[type] = (field.types[type] ?? 0) + 1;
      if (field.sources.length < SOURCES_MAX && !field.sources.includes(source)) {
        field.sources.push(source);
      }
    }
  }

  private noteConsent({ attributes, untrusted }: Activity): void {
    this.hasPauses ||= Boolean(valueAt(attributes, 'profile', 'consent', PAUSED_UNTIL));
    for (const [key, answer] of answersIn(attributes)) {
      if (isConsentChannel(key)) continue;
      const seen = this.consentKeys.get(key) ?? { yes: 0, no: 0, untrusted };
      seen[answer ? 'yes' : 'no'] += 1;
      this.consentKeys.set(key, seen);
    }
  }

  /** Takes back what was noted. A field that nothing else has set is no more. */
  forget(traits: ReadonlyMap<string, Trait>): void {
    for (const [name, trait] of traits) {
      const types = this.seen.get(name)?.types ?? {};
      const type = typeOfTrait(trait);
      if (type) types[type] = (types[type] ?? 0) - 1;
      if (type && (types[type] ?? 0) <= 0) delete types[type];
      if (Object.keys(types).length === 0) this.seen.delete(name);
    }
  }

  definitionOf(name: string): FieldDefinition | undefined {
    const fixed =
      BUILT_IN_FIELDS.get(name) ??
      this.computed().get(name)?.field ??
      this.topics().get(name) ??
      STANDARD_TRAITS.get(name);
    if (fixed) return fixed;

    const counts = Object.entries(this.seen.get(name)?.types ?? {}) as [FieldType, number][];
    const [commonest] = counts.sort(([, a], [, b]) => b - a);
    return commonest && { name, type: commonest[0] };
  }
}
