import { hash } from 'node:crypto';
import { isActive, isGenerated } from '../../domain/audience/audience.ts';
import { sharesIn } from '../../domain/audience/shares.ts';
import type { ThresholdLog } from '../../domain/audience/thresholds.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import { exchangeVersion } from '../../domain/common/currency.ts';
import type { Instant } from '../../domain/common/time.ts';
import { type Computations, computationsIn } from '../../domain/profile/computed/computation.ts';
import { deliveredInput } from '../../domain/profile/deliveries.ts';
import { BUILT_IN_FIELDS, inputsOf } from '../../domain/profile/fields.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { ProfileView, type ViewSettings } from '../../domain/profile/view.ts';
import { type CompiledRule, compileRule } from '../../domain/rules/compile.ts';
import type { Condition, Place, Rule, RuleEnv, Subject } from '../../domain/rules/rule.ts';
import { audiencesIn, fieldsIn, placesReadBy } from '../../domain/rules/walk.ts';
import { SEGMENT_FIELDS } from '../../domain/segments/ids.ts';
import { topicFieldsOf } from '../../domain/topic/fields.ts';
import { entrySetId, entryTestsIn, isEntryTest } from './set-algebra.ts';

const FIELDS_KEYED_BY_SLUG = ['deliveries', 'lastDelivery'];

interface Definition {
  readonly id: string;
  readonly rule: Rule;
  /** The time zone, the version of each field that it reads, and where each of its shares ends. */
  readonly basis: readonly (string | number | undefined)[];
  /** The audiences that it names, and the sets of those who pass its entry tests. */
  readonly included: readonly PlannedAudience[];
}

export interface PlannedAudience extends Definition {
  readonly compiled: CompiledRule;
  /** The fields that it reads, and those that the audiences in it do. */
  readonly fields: ReadonlySet<string>;
  /** The cells whose change can change what its own rule reads. */
  readonly cells: readonly string[];
  readonly readsChangingField: boolean;
  /** Its members follow from those of `included`. */
  readonly isSetAlgebra: boolean;
  /** It is also a generated segment, whose members need not be kept. */
  readonly canBeImplied: boolean;
  /** Changes with anything, other than profiles and time, that decides who is in it. */
  readonly fingerprint: string;
}

interface Parts {
  readonly audienceIds: readonly string[];
  readonly fields: readonly string[];
  readonly shares: readonly string[];
  /** Only a rule that is set algebra has the list. */
  readonly entryTests: readonly Condition[] | undefined;
  /** Catalogs share their rules, so the next plan can most often take this as it is. */
  latest?: PlannedAudience;
  /** Those that `latest` reads. */
  thresholds?: ThresholdLog;
}

const partsOf = memoized(
  (rule: Rule): Parts => ({
    audienceIds: audiencesIn(rule),
    fields: fieldsIn(rule),
    shares: [...sharesIn([rule]).keys()],
    entryTests: isEntryTest(rule) ? undefined : entryTestsIn(rule),
  }),
);

function areSame<Item>(some: readonly Item[], others: readonly Item[]): boolean {
  return some.length === others.length && some.every((item, index) => item === others[index]);
}

/** Compiled rules outlive their plan and keep this, so it must not keep the catalog. */
function ruleEnvOf({ account, computed, topics }: ViewSettings, thresholds: ThresholdLog): RuleEnv {
  return {
    timeZone: account.timeZone,
    thresholds,
    fieldOf: (name) => BUILT_IN_FIELDS.get(name) ?? computed.get(name)?.field ?? topics?.get(name),
  };
}

/** Whether one person is in an audience, if that is known without its rule. */
export type KnownMembership = (audienceId: string) => boolean | undefined;

/** A profile that can also say which audiences it is in, from their rules unless it is known. */
export class Person extends ProfileView implements Subject {
  private readonly memberships = new Map<PlannedAudience, boolean>();

  constructor(
    profile: Profile,
    now: Instant,
    readonly plan: Plan,
    private readonly known?: KnownMembership,
  ) {
    super(profile, now, plan.viewSettings);
  }

  isMember(audienceId: string): boolean {
    return this.known?.(audienceId) ?? this.matchesRuleOf(audienceId);
  }

  private matchesRuleOf(audienceId: string): boolean {
    const audience = this.plan.byId.get(audienceId);
    if (!audience) return false;
    const known = this.memberships.get(audience);
    if (known !== undefined) return known;

    const isMember = audience.compiled.matches(this, this.now);
    this.memberships.set(audience, isMember);
    return isMember;
  }
}

/** One catalog's active audiences, compiled and in the order in which to evaluate them. */
export class Plan {
  /** Each comes after those that it includes. The sets of entry tests are among them. */
  readonly byId = new Map<string, PlannedAudience>();
  readonly viewSettings: ViewSettings;
  readonly ruleEnv: RuleEnv;
  private readonly versions = new Map<string, string>();

  constructor(
    readonly catalog: Catalog,
    valuesMax: number,
    readonly thresholds: ThresholdLog,
  ) {
    this.viewSettings = {
      valuesMax,
      account: catalog.settings,
      computed: computationsIn(catalog),
      topics: topicFieldsOf(catalog.topics),
      experienceSlug: (id) => catalog.experiences.get(id)?.slug,
    };
    this.ruleEnv = ruleEnvOf(this.viewSettings, thresholds);
    for (const id of catalog.audiences.keys()) this.addAudience(id);
  }

  person(profile: Profile, now: Instant): Person {
    return new Person(profile, now, this);
  }

  /** The same plan, for facts that were folded with these fields in place of the catalog's. */
  reading(computed: Computations): Plan {
    return Object.assign(Object.create(this), { viewSettings: { ...this.viewSettings, computed } });
  }

  /** The cells whose change can change a field. */
  inputsOf(field: string): readonly string[] {
    return this.viewSettings.computed.get(field)?.field.inputs ?? inputsOf(field);
  }

  changesWithTime(field: string): boolean {
    return this.ruleEnv.fieldOf(field)?.changesWithTime ?? false;
  }

  /** Changes with any configuration that a field's values rest on. Columns and builds follow it. */
  versionOf(field: string): string {
    const { settings, experiences } = this.catalog;
    if (FIELDS_KEYED_BY_SLUG.includes(field)) {
      return [...experiences.values()].map(({ slug }) => slug).join();
    }
    if (this.viewSettings.topics?.has(field)) return 'topic';
    const cell = this.viewSettings.computed.get(field)?.cell ?? '';
    const rates = this.ruleEnv.fieldOf(field)?.isMoney ? exchangeVersion(settings) : '';
    // Any trait may hold a calendar day, which starts at another time in each zone.
    return cell + rates + (BUILT_IN_FIELDS.has(field) ? '' : settings.timeZone);
  }

  private addAudience(id: string): PlannedAudience | undefined {
    const audience = this.catalog.audiences.get(id);
    if (!audience || !isActive(audience)) return undefined;
    return this.byId.get(id) ?? this.add(id, audience.rule, isGenerated(audience));
  }

  private add(id: string, rule: Rule, isSegment: boolean): PlannedAudience {
    const parts = partsOf(rule);
    const included: PlannedAudience[] = [];
    for (const other of parts.audienceIds) {
      const each = this.addAudience(other);
      if (each) included.push(each);
    }
    for (const test of parts.entryTests ?? []) {
      included.push(this.byId.get(entrySetId(test)) ?? this.add(entrySetId(test), test, false));
    }

    const basis: Definition['basis'][number][] = [this.ruleEnv.timeZone];
    for (const field of parts.fields) basis.push(this.knownVersionOf(field));
    for (const share of parts.shares) basis.push(this.thresholds.latest(share)?.value);

    const latest = parts.thresholds === this.thresholds ? parts.latest : undefined;
    const isSame =
      latest?.id === id && areSame(latest.basis, basis) && areSame(latest.included, included);
    const planned = isSame ? latest : this.compile({ id, rule, basis, included }, isSegment);
    parts.latest = planned;
    parts.thresholds = this.thresholds;
    this.byId.set(id, planned);
    return planned;
  }

  private compile(definition: Definition, isSegment: boolean): PlannedAudience {
    const { id, rule, basis, included } = definition;
    const { fields, entryTests } = partsOf(rule);
    const isSetAlgebra = entryTests !== undefined;
    const fingerprints = included.map((each) => each.fingerprint);

    return {
      id,
      rule,
      basis,
      included,
      compiled: compileRule(rule, this.ruleEnv),
      fields: new Set([...fields, ...included.flatMap((each) => [...each.fields])]),
      cells: [...new Set(placesReadBy(rule).flatMap((place) => this.inputsAt(place)))],
      readsChangingField: fields.some((name) => this.changesWithTime(name)),
      isSetAlgebra,
      canBeImplied: isSetAlgebra && isSegment,
      fingerprint: hash('sha256', JSON.stringify([rule, basis, fingerprints]), 'base64'),
    };
  }

  private knownVersionOf(field: string): string {
    const known = this.versions.get(field);
    if (known !== undefined) return known;
    const version = this.versionOf(field);
    this.versions.set(field, version);
    return version;
  }

  /** Every experience has a segment on `_delivered`, and a delivery should wake only its own. */
  private inputsAt({ field, key }: Place): readonly string[] {
    const isOneExperience = field === SEGMENT_FIELDS.delivered && key !== undefined;
    return isOneExperience ? [deliveredInput(key)] : this.inputsOf(field);
  }
}
