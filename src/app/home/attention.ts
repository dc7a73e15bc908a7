// What someone should look at. Each check reads the catalog, the jobs or an index, and no profiles.

import { isUnderWay } from '../../domain/broadcast/broadcast.ts';
import { allLive } from '../../domain/catalog/lookup.ts';
import { DAY_MS } from '../../domain/common/time.ts';
import { remainingIn, statusOf, whyUnavailable } from '../../domain/coupon/stock.ts';
import { usersOf } from '../../domain/coupon/usage.ts';
import { ownerOf } from '../../domain/results/earners.ts';
import { type Caller, may } from '../access/permissions.ts';
import { EXPORT_JOB } from '../exports/exports.ts';
import { connectionTrouble, experienceTrouble } from '../jobs/health.ts';
import { listJobs, refusedBy } from '../jobs/jobs.ts';
import { restorePause } from '../outbox/restore-pause.ts';
import { FEED_JOB } from '../products/feeds.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'intake' | 'jobs' | 'restore'> & Reads<'coupons' | 'jobs' | 'messages'>;

export type ConcernKind =
  | 'SENDING_PAUSED'
  | 'CONNECTION_FAILING'
  | 'BROADCAST_PAUSED'
  | 'SENDING_HELD_UP'
  | 'COUPONS_OUT'
  | 'FEED_FAILING'
  | 'JOB_FAILING'
  | 'JOB_STOPPED'
  | 'SENDS_UNCONFIRMED'
  | 'COUPONS_LOW'
  | 'EXPORT_REFUSED'
  | 'EVENTS_REFUSED'
  | 'AUDIENCE_STUCK';

export interface Concern {
  readonly kind: ConcernKind;
  /** The id of the object or job that it is about. */
  readonly subject?: string;
  readonly title: string;
  readonly detail: string;
  /** Something that should be going out or coming in is not. */
  readonly isUrgent: boolean;
}

type Check = (app: Deps, caller: Caller) => Concern[];

const UNCONFIRMED_DAYS = 7;

function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`;
}

function urgent(kind: ConcernKind, subject: string | undefined, title: string, detail: string) {
  return [{ kind, subject, title, detail, isUrgent: true }];
}

function notice(kind: ConcernKind, subject: string | undefined, title: string, detail: string) {
  return [{ kind, subject, title, detail, isUrgent: false }];
}

const restore: Check = (app) => {
  const reason = restorePause(app);
  return reason
    ? urgent('SENDING_PAUSED', undefined, 'Sending and exports are paused', reason)
    : [];
};

const connections: Check = (app, caller) =>
  allLive(app.catalog, 'connections').flatMap(({ id, name }) => {
    const trouble = connectionTrouble(app, caller, id);
    const title = `The connection "${name}" is failing`;
    return trouble ? urgent('CONNECTION_FAILING', id, title, trouble.reason) : [];
  });

const broadcasts: Check = ({ catalog }) =>
  allLive(catalog, 'broadcasts')
    .filter(isUnderWay)
    .flatMap(({ id, name, selfPause }) => {
      if (!selfPause) return [];
      const fate = selfPause.cause === 'BOUNCES' ? 'bounced' : 'drew a complaint';
      const detail = `${selfPause.count} of ${counted(selfPause.sent, 'mail')} ${fate}.`;
      return urgent('BROADCAST_PAUSED', id, `The broadcast "${name}" paused itself`, detail);
    });

/** A job that a daily limit or a missing setting holds up, while a message in use needs it. */
const holdUps: Check = (app, caller) => {
  if (restorePause(app)) return [];
  const reasons = new Map(
    allLive(app.catalog, 'experiences').flatMap(({ id }) => {
      const trouble = experienceTrouble(app, caller, id);
      return trouble?.status === 'PAUSED' ? [[trouble.jobId, trouble.reason] as const] : [];
    }),
  );

  return listJobs(app, caller).flatMap(({ id, title, standing }) => {
    const reason = standing === 'CANCELLED' ? undefined : reasons.get(id);
    return reason ? urgent('SENDING_HELD_UP', id, `Held up: ${title}`, reason) : [];
  });
};

const jobs: Check = (app, caller) =>
  listJobs(app, caller).flatMap((job) => {
    const { id, kind, subject, title, standing, connectionId, error = '' } = job;
    if (standing === 'CANCELLED') {
      return urgent(
        'JOB_STOPPED',
        id,
        `Stopped: ${title}`,
        'It waits until someone starts it again.',
      );
    }
    if (standing === 'FAILING' && kind === FEED_JOB.name) {
      const name = app.catalog.productFeeds.get(subject)?.name;
      return urgent('FEED_FAILING', subject, `The product feed "${name}" is failing`, error);
    }
    // A connection speaks for its jobs.
    if (standing === 'FAILING') {
      return connectionId ? [] : urgent('JOB_FAILING', id, `Failing: ${title}`, error);
    }

    const refused = kind === EXPORT_JOB ? refusedBy(app, job) : 0;
    const detail = `The provider turned down ${counted(refused, 'person', 'people')}.`;
    const heading = `The export "${title}" lacks some people`;
    return refused > 0 ? notice('EXPORT_REFUSED', subject, heading, detail) : [];
  });

const coupons: Check = ({ catalog, models }) =>
  allLive(catalog, 'couponPools').flatMap((pool) => {
    const stock = models.coupons.stockOf(pool.id);
    const status = statusOf(pool, stock);
    if (status === 'READY' || usersOf(catalog, pool).length === 0) return [];

    if (status !== 'LOW') {
      const title = `Messages that need a code of "${pool.name}" wait`;
      return urgent('COUPONS_OUT', pool.id, title, whyUnavailable(pool, stock));
    }
    const detail = `It has ${counted(remainingIn(stock), 'code')} left.`;
    return notice('COUPONS_LOW', pool.id, `The coupon pool "${pool.name}" is low`, detail);
  });

/** Nobody has to send them again, so they stop being news after a while. */
const unconfirmed: Check = ({ catalog, clock, models }) =>
  allLive(catalog, 'experiences').flatMap((experience) => {
    if (experience.vehicle.mode !== 'send') return [];
    const { table } = models.messages;
    const [latest] = table.page(experience.id, ['UNCONFIRMED'], Number.MAX_SAFE_INTEGER, 1);
    if ((latest?.endedAt ?? 0) <= clock.now() - UNCONFIRMED_DAYS * DAY_MS) return [];

    const count = counted(table.count(experience.id, ['UNCONFIRMED']), 'message');
    const owner = ownerOf(catalog, { experienceId: experience.id, campaignId: null });
    const title = `"${(owner?.entity ?? experience).name}" has ${count} unconfirmed`;
    const detail = 'The provider did not say whether it sent them.';
    return notice('SENDS_UNCONFIRMED', experience.id, title, detail);
  });

/** A reason may quote the event. */
const refusedEvents: Check = ({ intake, clock }, caller) => {
  if (!may(caller, 'seePeople')) return [];
  const [latest] = intake.recentRejections;
  if (!latest || latest.at <= clock.now() - DAY_MS) return [];
  return notice('EVENTS_REFUSED', undefined, 'Events were refused in the last day', latest.reason);
};

const audiences: Check = ({ catalog }) =>
  allLive(catalog, 'audiences').flatMap(({ id, name, expiryBlockedBy, lookalike }) => {
    if (lookalike?.error) {
      return notice('AUDIENCE_STUCK', id, `"${name}" could not be trained`, lookalike.error);
    }
    if (!expiryBlockedBy) return [];
    const users = expiryBlockedBy.map((user) => `${user.kind} "${user.name}"`).join(', ');
    return notice('AUDIENCE_STUCK', id, `"${name}" could not expire`, `It is used by ${users}.`);
  });

const CHECKS = [
  restore,
  connections,
  broadcasts,
  holdUps,
  coupons,
  jobs,
  unconfirmed,
  refusedEvents,
  audiences,
];

/** The urgent ones first. */
export function needsAttention(app: Deps, caller: Caller): Concern[] {
  app.authorize(caller, 'read');
  return CHECKS.flatMap((check) => check(app, caller)).sort(
    (a, b) => Number(b.isUrgent) - Number(a.isUrgent),
  );
}
