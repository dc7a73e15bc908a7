import { graphql, type ResultOf } from '../api/graphql.ts';
import { WarningDetail } from '../campaigns/warnings.tsx';
import { formatMinutes } from '../format/dates.ts';
import { channelOf } from '../integrations/providers.ts';
import { TroubleState } from '../integrations/trouble.tsx';

export const ExperienceSummary = graphql(
  `
  fragment ExperienceSummary on Experience {
    id name status startDate endDate waitMinutes recipients
    trouble { ...TroubleState }
    warnings { ...WarningDetail }
    after { id name }
    stage { id name campaign { id name } }
    vehicle { channel mode tactic connection { id name } }
  }
`,
  [TroubleState, WarningDetail],
);

export type Summary = ResultOf<typeof ExperienceSummary>;

export interface Timing
  extends Pick<Summary, 'id' | 'status' | 'startDate' | 'endDate' | 'trouble'> {
  readonly warnings: readonly { reachesNobody: boolean; subject: { kind: string; id: string } }[];
}

export const TACTICS = {
  PRESENT_MESSAGE: 'Message',
  TARGET_URL: 'Link to a page',
  CAPTURE_LEADS: 'Sign-up form',
  RECOMMEND_CONTENT: 'Recommendations',
  SITE_GATE: 'Gate',
};

export function standingOf({ id, status, startDate, endDate, trouble, warnings }: Timing) {
  if (status === 'DRAFT') return 'Draft';
  if (status === 'UNPUBLISHED') return 'Unpublished';
  if (endDate && Date.parse(endDate) <= Date.now()) return 'Ended';

  const own = warnings.find(({ subject }) => subject.kind !== 'experience' || subject.id === id);
  const isScheduled = startDate && Date.parse(startDate) > Date.now();
  if (trouble && !isScheduled) return trouble.status === 'FAILING' ? 'Failing' : 'Paused';
  if (status === 'ON_DEMAND') return 'On demand';
  if (own) return own.reachesNobody ? 'Reaches nobody' : 'Needs a look';
  return isScheduled ? 'Scheduled' : 'Live';
}

/** "Sign-up form", or "Email through Our server, 2 days after Welcome" */
export function describe({ vehicle, waitMinutes, after }: Summary): string {
  if (vehicle.mode === 'show') return TACTICS[vehicle.tactic];

  const what = vehicle.mode === 'sync' ? 'List' : channelOf(vehicle.channel).label;
  const route = vehicle.connection ? `${what} via ${vehicle.connection.name}` : what;
  if (waitMinutes === 0 && !after) return route;

  const wait = waitMinutes > 0 ? formatMinutes(waitMinutes) : 'right';
  return `${route}, ${wait} after ${after ? `“${after.name}”` : 'entering'}`;
}
