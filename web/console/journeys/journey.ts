import { graphql, type ResultOf } from '../api/graphql.ts';
import { TroubleState } from '../integrations/trouble.tsx';

export const JOURNEYS_CRUMB = { label: 'Journeys', to: '/journeys' };

export const JourneyDraft = graphql(`
  fragment JourneyDraft on Journey {
    trigger { audience includeCurrent event { event filter } date { field offsetDays yearly at } product { change interest withinDays minDropPercent } }
    key reentry reentryGapSeconds holdoutPercent steps
    audience { id }
    goal { id }
    exitOn { event filter sameKey step }
  }
`);

export const Counts = graphql(`
  fragment Counts on JourneyCounts {
    started open
    endings { code count }
    steps { id entered waiting paths }
  }
`);

export const JourneySummary = graphql(
  `
    fragment JourneySummary on Journey {
      id name description version status hasUnpublishedChanges publishedVersion
      counts { started open }
      trouble { ...TroubleState }
    }
  `,
  [TroubleState],
);

export const JourneyDetail = graphql(
  `
    fragment JourneyDetail on Journey {
      ...JourneySummary
      ...JourneyDraft
      deletedAt published
      counts { ...Counts }
      messages { stepId experience { id name } }
      problems { severity code stepId message }
    }
  `,
  [JourneySummary, JourneyDraft, Counts],
);

export type Summary = ResultOf<typeof JourneySummary>;
export type Journey = ResultOf<typeof JourneyDetail>;
export type Problem = Journey['problems'][number];
export type RunCounts = ResultOf<typeof Counts>;

/** It has runs, or can get them. */
export const isRunning = ({ status }: Summary) => status === 'LIVE' || status === 'PAUSED';
