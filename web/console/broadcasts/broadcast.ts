import { graphql, type ResultOf } from '../api/graphql.ts';
import { savedDetail } from '../experiences/editor/values.ts';
import { TroubleState } from '../integrations/trouble.tsx';

export const BROADCASTS_CRUMB = { label: 'Broadcasts', to: '/broadcasts' };

export const BroadcastSummary = graphql(
  `
    fragment BroadcastSummary on Broadcast {
      id name version status nextAt endedAt
      audience { id name }
      topic { id name }
      followsUp { id name }
      schedule { at cron localTime }
      trouble { ...TroubleState }
      latest: occurrences(first: 1) { scheduledAt startedAt progress { sent unconfirmed } }
    }
  `,
  [TroubleState],
);

export type Summary = ResultOf<typeof BroadcastSummary>;

export const BroadcastDetail = graphql(
  `
    fragment BroadcastDetail on Broadcast {
      ...BroadcastSummary
      description deletedAt
      selfPause { cause count sent limitPercent }
      test { percent seconds by }
      experiences {
        id
        vehicle { channel providerSlug connection { id name } detail detailOverride }
      }
    }
  `,
  [BroadcastSummary],
);

export type Broadcast = ResultOf<typeof BroadcastDetail>;

/** Variants go by these, in order. */
export const LETTERS = [...'ABCDEFGH'];

export function variantName({ experiences }: Pick<Broadcast, 'experiences'>, id: string): string {
  const letter = LETTERS[experiences.findIndex((each) => each.id === id)];
  return letter ? `Variant ${letter}` : 'A variant that was taken out';
}

/** Its figures can still move by themselves. Those of a cancelled one do until its queue is empty. */
export const isUnderWay = ({ status, endedAt }: Summary) => status !== 'DRAFT' && endedAt === null;

/** It can be paused or resumed, and cancelled. */
export const isStoppable = (broadcast: Summary) =>
  isUnderWay(broadcast) && broadcast.status !== 'CANCELLED';

export const isSeries = ({ schedule }: Pick<Summary, 'schedule'>) => Boolean(schedule?.cron);

/** A series whose latest time was skipped is taken to have begun, which it nearly always has. */
export const hasBegun = (broadcast: Summary) =>
  broadcast.latest.some(({ startedAt }) => startedAt !== null || isSeries(broadcast));

/** It is over, and each of its messages was skipped or refused. */
export const reachedNobody = (broadcast: Summary) =>
  broadcast.status === 'SENT' &&
  !isSeries(broadcast) &&
  broadcast.latest.every(({ progress }) => progress.sent + progress.unconfirmed === 0);

/** A mail's subject, a notification's title or a text, as it was written. */
export function subjectOf(variant: Parameters<typeof savedDetail>[0]): string {
  const { subject, title, body } = savedDetail(variant);
  return String(subject ?? title ?? body ?? '');
}

/** Its connection's trouble may be over by the time that it has something to send. */
export function isHindered({ id, status, trouble }: Summary): boolean {
  if (status === 'SCHEDULED') return trouble?.jobId.endsWith(id) ?? false;
  return trouble !== null && (status === 'SENDING' || status === 'TESTING');
}
