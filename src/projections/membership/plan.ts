import { createHash } from 'node:crypto';
import { type Audience, isActive } from '../../domain/audience/audience.ts';
import { sharesIn } from '../../domain/audience/shares.ts';
import type { ThresholdLog } from '../../domain/audience/thresholds.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { exchangeVersion } from '../../domain/common/currency.ts';
import type { Instant } from '../../domain/common/time.ts';
import { type Computations, computationsIn } from '../../domain/profile/computed/computation.ts';
import { deliveredInput } from '../../domain/profile/deliveries.ts';
import { BUILT_IN_FIELDS, inputsOf } from '../../domain/profile/fields.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { ProfileView, type ViewSettings } from '../../domain/profile/view.ts';
import { type CompiledRule, compileRule } from '../../domain/rules/compile.ts';
import type { Place, Rule, RuleEnv, Subject } from '../../domain/rules/rule.ts';
import { audiencesIn, fieldsIn, placesReadBy } from '../../domain/rules/walk.ts';
import { SEGMENT_FIELDS } from '../../domain/segments/ids.ts';
import { topicFieldsOf } from '../../domain/topic/fields.ts';

const FIELDS_KEYED_BY_SLUG = ['deliveries', 'lastDelivery'];

export interface PlannedAudience {
  readonly id: string;
  /** Its place in the plan, after every audience that it includes. */
  readonly index: number;
  readonly rule: Rule;
  readonly compiled: CompiledRule;
  /** The fields that it reads, and those that the audiences in it do. */
  readonly fields: ReadonlySet<string>;
  readonly readsChangingField: boolean;
  /** The places of the audiences that include it. */
  readonly dependents: number[];
  /** Changes with anything, other than profiles and time, that decides who is in it. */
  readonly fingerprint: string;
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
  readonly audiences: PlannedAudience[] = [];
  readonly byId = new Map<string, PlannedAudience>();
  /** For each cell, the places of the audiences that read it. */
  readonly readers = new Map<string, number[]>();
  /** The places of the audiences whose own rules time alone can flip. */
  readonly timed: number[] = [];
  readonly viewSettings: ViewSettings;
  readonly ruleEnv: RuleEnv;

  /** Takes the compiled rules that it can from `previous`. */
  constructor(
    readonly catalog: Catalog,
    valuesMax: number,
    readonly thresholds: ThresholdLog,
    previous?: Plan,
  ) {
    const computed = computationsIn(catalog);
    const topics = topicFieldsOf(catalog.topics);
    this.viewSettings = {
      valuesMax,
      account: catalog.settings,
      computed,
      topics,
      experienceSlug: (id) => catalog.experiences.get(id)?.slug,
    };
    this.ruleEnv = {
      timeZone: catalog.settings.timeZone,
      thresholds,
      fieldOf: (name) => BUILT_IN_FIELDS.get(name) ?? computed.get(name)?.field ?? topics.get(name),
    };
    for (const audience of catalog.audiences.values()) this.add(audience, previous);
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

  private add(audience: Audience | undefined, previous?: Plan): PlannedAudience | undefined {
    if (!audience || !isActive(audience)) return undefined;
    const { id, rule } = audience;
    if (this.byId.has(id)) return this.byId.get(id);

    const included = audiencesIn(rule).flatMap(
      (other) => this.add(this.catalog.audiences.get(other), previous) ?? [],
    );
    const fields = fieldsIn(rule);
    const fingerprint = this.fingerprint(rule, fields, included);
    const before = previous?.byId.get(id);

    const planned: PlannedAudience = {
      id,
      index: this.audiences.length,
      rule,
      compiled:
        before?.fingerprint === fingerprint ? before.compiled : compileRule(rule, this.ruleEnv),
      fields: new Set([...fields, ...included.flatMap((each) => [...each.fields])]),
      readsChangingField: fields.some((name) => this.changesWithTime(name)),
      dependents: [],
      fingerprint,
    };
    this.audiences.push(planned);
    this.byId.set(id, planned);

    if (planned.readsChangingField || planned.compiled.hasRelativeDate) {
      this.timed.push(planned.index);
    }
    for (const { dependents } of included) dependents.push(planned.index);
    for (const cell of new Set(placesReadBy(rule).flatMap((place) => this.inputsAt(place)))) {
      if (!this.readers.get(cell)?.push(planned.index)) this.readers.set(cell, [planned.index]);
    }
    return planned;
  }

  /** Every experience has a segment on `_delivered`, and a delivery should wake only its own. */
  private inputsAt({ field, key }: Place): readonly string[] {
    const isOneExperience = field === SEGMENT_FIELDS.delivered && key !== undefined;
    return isOneExperience ? [deliveredInput(key)] : this.inputsOf(field);
  }

  private fingerprint(rule: Rule, fields: string[], included: PlannedAudience[]): string {
    const versions = fields.map((name) => this.versionOf(name));
    const parts = [rule, this.ruleEnv.timeZone, versions, included.map((each) => each.fingerprint)];
    const ends = [...sharesIn([rule]).keys()].map((name) => this.thresholds.latest(name)?.value);
    return createHash('sha256')
      .update(JSON.stringify([...parts, ...ends]))
      .digest('base64');
  }
}
