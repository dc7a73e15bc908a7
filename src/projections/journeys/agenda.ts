import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import type { Journey } from '../../domain/journey/journey.ts';
import { hasEnded } from '../../domain/message/send.ts';
import { inputsOf } from '../../domain/profile/fields.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { MembershipChange } from '../membership/membership.ts';
import type { ProfileChange } from '../profiles/people.ts';
import { ReviewList } from '../triggers/review-list.ts';
import type { Sources } from '../triggers/watched-targets.ts';
import type { JourneyHistory } from './journey-history.ts';
import type { RunTable } from './run-table.ts';
import { TimerTable } from './timer-table.ts';

const PHASES = 'journeyPhases';
const NEWS_LISTED = 'journeyNewsListed';

interface Parts extends Sources {
  readonly history: JourneyHistory;
  readonly runs: RunTable;
}

/** What a journey was when everyone whom that concerns was last listed. */
interface Phase {
  readonly ofRuns: string;
  readonly ofTrigger: string;
}

/** Whom to look at next. It only says where to look: a person too many costs a look, and no more. */
export class Agenda {
  readonly list: ReviewList;
  /** Those of them who may have entered a trigger audience, or await a product, which takes their history to tell. */
  readonly entrants: ReviewList;
  readonly timers: TimerTable;
  readonly wakes = new Listeners<void>();
  private readonly phases: Map<string, Phase>;
  /** For each journey, the revision up to which those who await a product have been listed. */
  private readonly news: Map<string, { phase: string; revision: number }>;
  private entrances = new Set<string>();
  private goals = new Set<string>();
  private dateCells: readonly string[] = [];

  constructor(
    private readonly database: ReadDatabase,
    private readonly parts: Parts,
  ) {
    this.list = new ReviewList(database, 'journeyReviews');
    this.entrants = new ReviewList(database, 'journeyEntrants');
    this.timers = new TimerTable(database);
    this.phases = new Map(database.load(PHASES) ?? []);
    this.news = new Map(database.load(NEWS_LISTED) ?? []);
    this.journeysChanged();

    parts.membership.changes.add((changes) => this.membersChanged(changes));
    parts.profiles.changes.add((changes) => {
      if (!parts.history.hasVersions) return;
      for (const change of changes) if (!change.isRemoved) this.profileChanged(change);
    });
    parts.messages.steps.add(({ send, row }) => {
      if (send.runId !== undefined && hasEnded(send)) this.add(row);
    });
  }

  add(row: number): void {
    this.list.add(row);
    this.wakes.emit();
  }

  addEntrants(rows: readonly number[]): void {
    if (rows.length === 0) return;
    this.list.addAll(rows);
    this.entrants.addAll(rows);
    this.wakes.emit();
  }

  newsListed(journeyId: string, phase: string): number | undefined {
    const listed = this.news.get(journeyId);
    return listed?.phase === phase ? listed.revision : undefined;
  }

  noteNewsListed(journeyId: string, phase: string, revision: number): void {
    this.database.save(NEWS_LISTED, [...this.news.set(journeyId, { phase, revision })]);
  }

  close(): void {
    this.list.close();
    this.entrants.close();
  }

  releaseHeld(): void {
    this.timers.releaseHeld();
    this.wakes.emit();
  }

  journeysChanged(): void {
    const { history, catalog, membership } = this.parts;
    const versions = [...history.openings.keys()].flatMap((id) =>
      history.versionsOf(id).slice(catalog.current.journeys.get(id)?.stoppedVersion),
    );
    const triggers = versions.map(({ trigger }) => trigger);
    this.entrances = new Set(
      triggers.flatMap((each) => (each.kind === 'audience' ? each.audienceId : [])),
    );
    this.goals = new Set(versions.flatMap(({ goalId }) => goalId ?? []));
    this.dateCells = triggers.flatMap((each) => (each.kind === 'date' ? inputsOf(each.field) : []));
    membership.watch([...this.entrances, ...this.goals]);
  }

  /** Lists those whom a publish, a pause, a stop or another time zone concerns. */
  sweep(): void {
    const { catalog, membership, runs } = this.parts;

    for (const journey of catalog.current.journeys.values()) {
      const [before, phase] = [this.phases.get(journey.id), this.phaseOf(journey)];
      const audienceId = phase.ofTrigger === before?.ofTrigger ? undefined : sweptFor(journey);
      const isSame = phase.ofRuns === before?.ofRuns && phase.ofTrigger === before.ofTrigger;
      if (isSame || !journey.published) continue;

      if (phase.ofRuns !== before?.ofRuns) this.list.addAll(runs.openRows(journey.id));
      const members = audienceId === undefined ? undefined : membership.knownMembers(audienceId);
      const rows = members?.toArray() ?? [];
      this.list.addAll(rows);
      this.entrants.addAll(rows);

      // An audience that is being built is swept when it has been.
      const isPutOff = audienceId !== undefined && membership.isBuilding(audienceId);
      this.phases.set(journey.id, isPutOff ? { ...phase, ofTrigger: '' } : phase);
      this.database.save(PHASES, [...this.phases]);
    }
  }

  private phaseOf({ id, status, resumedAt, stoppedVersion, published }: Journey): Phase {
    const { history, catalog } = this.parts;
    const { settings, computedFields } = catalog.current;
    const { trigger } = published ?? {};
    const field = trigger?.kind === 'date' ? trigger.field : undefined;
    const formula = [...computedFields.values()].find(({ slug }) => slug === field)?.version;

    const ofRuns = [status, resumedAt, stoppedVersion].join();
    const ofDate = field === undefined ? [] : [settings.timeZone, formula];
    return { ofRuns, ofTrigger: [ofRuns, history.openings.get(id)?.position, ...ofDate].join() };
  }

  private membersChanged(changes: readonly MembershipChange[]): void {
    for (const { audienceId, row, entered } of changes) {
      if (!entered) continue;
      if (this.entrances.has(audienceId)) this.addEntrant(row);
      else if (this.goals.has(audienceId) && this.hasOpenRun(row)) this.add(row);
    }
  }

  private hasOpenRun(row: number): boolean {
    const profile = this.parts.profiles.people.peek(row);
    return profile !== undefined && this.parts.runs.hasOpen(profile);
  }

  private addEntrant(row: number): void {
    this.entrants.add(row);
    this.add(row);
  }

  private profileChanged({ profile, inputs, isNew, cause, hasEarlierCause }: ProfileChange): void {
    // A merge, a split or an undo moves runs and signals between rows.
    const isNewcomer = isNew && cause !== undefined && profile.spans.length === 1;
    if (!inputs && !isNewcomer) {
      this.parts.runs.assign(profile);
      this.addEntrant(profile.row);
    }
    // Membership does not show someone who leaves and enters again within one run of events.
    if (inputs && hasEarlierCause && this.isInEntrance(profile, inputs))
      this.addEntrant(profile.row);
    if (this.dateCells.length > 0 && this.movesDate(profile, inputs)) this.add(profile.row);
  }

  private movesDate({ facts }: Profile, inputs: ReadonlySet<string> | undefined): boolean {
    if (this.dateCells.some((cell) => inputs?.has(cell))) return true;
    const mayMoveZone = !inputs || inputsOf('timezone').some((cell) => inputs.has(cell));
    return mayMoveZone && this.dateCells.some((cell) => facts.has(cell));
  }

  private isInEntrance({ row }: Profile, inputs: ReadonlySet<string>): boolean {
    const { membership } = this.parts;
    return [...this.entrances].some((id) => {
      const fields = membership.knownMembers(id)?.has(row)
        ? membership.plan.byId.get(id)?.fields
        : [];
      return [...(fields ?? [])].some((field) =>
        membership.plan.inputsOf(field).some((cell) => inputs.has(cell)),
      );
    });
  }
}

/** Those who may have a trigger that no event tells of. */
function sweptFor({ status, published }: Journey): string | undefined {
  const trigger = status === 'LIVE' ? published?.trigger : undefined;
  if (trigger?.kind === 'date') return EVERYONE_ID;
  return trigger?.kind === 'audience' ? trigger.audienceId : undefined;
}
