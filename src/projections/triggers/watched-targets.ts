import { channelOf } from '../../domain/channel/channel.ts';
import type { Instant } from '../../domain/common/time.ts';
import { isInDates } from '../../domain/experience/candidates.ts';
import { profileById } from '../../domain/identity/graph.ts';
import { targetOf } from '../../domain/trigger/target.ts';
import type { CatalogProjection } from '../catalog/catalog-projection.ts';
import type { ReadDatabase } from '../database.ts';
import type { Membership } from '../membership/membership.ts';
import type { MessageProjection } from '../messages/message-projection.ts';
import type { ProfileChange } from '../profiles/people.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import type { ReviewList } from './review-list.ts';
import type { TargetHistory } from './target-history.ts';
import { WatchedViews } from './watched-views.ts';

const NAME = 'sendPhases';
const CLOSED = 'closed';

export interface Sources {
  readonly catalog: CatalogProjection;
  readonly profiles: ProfileProjection;
  readonly membership: Membership;
  readonly messages: MessageProjection;
}

interface Parts extends Sources {
  readonly history: TargetHistory;
  readonly reviews: ReviewList;
}

/** Lists people for review: a whole target when it opens, and from then on those who change. */
export class WatchedTargets {
  /** For each experience, what it was when its whole target was last listed. */
  private readonly phases: Map<string, string>;
  readonly views: WatchedViews;
  private targets = new Set<string>();

  constructor(
    private readonly database: ReadDatabase,
    private readonly parts: Parts,
  ) {
    this.phases = new Map(database.load(NAME) ?? []);
    this.views = new WatchedViews(database, parts.reviews);
    this.noteTargets();

    parts.membership.changes.add((changes) => {
      for (const { audienceId, row } of changes) {
        if (this.targets.has(audienceId)) parts.reviews.add(row);
      }
    });
    parts.catalog.changes.add(() => {
      if (this.isPushOpen()) this.views.listAll();
    });
    parts.profiles.changes.add((changes) => {
      this.views.profilesChanged(changes, () => this.isPushOpen());
      if (this.targets.size > 0) this.listUnseenChanges(changes);
    });
  }

  /** Notices what has opened or closed, and who has entered or left by time alone. */
  async catchUp(now: Instant): Promise<void> {
    const { membership, history } = this.parts;
    await membership.catchUp([]);
    this.views.listDue(now);

    for (const id of history.versions.keys()) {
      const phase = this.phaseOf(id, now);
      // A target that is being built holds up no other.
      if (phase === this.phases.get(id) || membership.isBuilding(targetOf(id))) continue;

      if (phase !== CLOSED) membership.watch([targetOf(id)]);
      const members = phase === CLOSED ? [] : (await membership.members(targetOf(id))).toArray();
      this.parts.reviews.addAll([...members, ...this.rowsWaitingFor(id)]);
      if (this.isPush(id)) this.views.listAll();
      this.phases.set(id, phase);
      this.database.save(NAME, [...this.phases]);
      this.noteTargets();
    }
  }

  /**
   * Membership shows neither a merge or a split, which moves sends between rows, nor someone who
   * leaves and enters again within one run of events.
   */
  private listUnseenChanges(changes: readonly ProfileChange[]): void {
    let cells: readonly string[] | undefined;
    const isRead = (inputs: ReadonlySet<string>) => {
      cells ??= this.cellsOfTargets();
      return cells.some((cell) => inputs.has(cell));
    };

    for (const { profile, inputs, isRemoved, hasEarlierCause } of changes) {
      if (isRemoved) continue;
      if (!inputs || (hasEarlierCause && isRead(inputs))) this.parts.reviews.add(profile.row);
    }
  }

  isPush(id: string): boolean {
    const vehicle = this.parts.catalog.current.experiences.get(id)?.vehicle;
    return vehicle !== undefined && channelOf(vehicle).goesToBrowsers === true;
  }

  private isPushOpen(): boolean {
    return [...this.parts.history.openings.keys()].some((id) => this.isPush(id));
  }

  private cellsOfTargets(): string[] {
    const { plan } = this.parts.membership;
    const fields = [...this.targets].flatMap((id) => [...(plan.byId.get(id)?.fields ?? [])]);
    return [...new Set(fields)].flatMap((field) => plan.inputsOf(field));
  }

  private phaseOf(id: string, now: Instant): string {
    const opening = this.parts.history.openings.get(id);
    const experience = this.parts.catalog.current.experiences.get(id);
    const isOpen = opening && experience && isInDates(experience, now);
    return isOpen ? `${opening.position} ${experience.afterId}` : CLOSED;
  }

  private *rowsWaitingFor(experienceId: string): Iterable<number> {
    for (const { profileId } of this.parts.messages.table.waitingFor(experienceId)) {
      const profile = profileById(this.parts.profiles.people, profileId);
      if (profile) yield profile.row;
    }
  }

  private noteTargets(): void {
    const open = [...this.phases].filter(([, phase]) => phase !== CLOSED);
    this.targets = new Set(open.map(([id]) => targetOf(id)));
    this.parts.membership.watch(this.targets);
  }
}
