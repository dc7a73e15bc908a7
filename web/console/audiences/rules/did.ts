// A rule on what people did, and the messages and journeys that it can name.
import { useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';

export const DidParts = graphql(`
  fragment DidParts on Did {
    event filter atLeast atMost withinDays
    of { experience broadcast journey }
    followedBy { event filter }
    followedByOf { experience broadcast journey }
    notFollowedBy { event filter }
    notFollowedByOf { experience broadcast journey }
  }
`);

export type Did = ResultOf<typeof DidParts>;
export type Sender = NonNullable<Did['of']>;

export const BLANK_DID: Did = {
  event: '',
  filter: null,
  of: null,
  atLeast: 1,
  atMost: null,
  withinDays: null,
  followedBy: null,
  followedByOf: null,
  notFollowedBy: null,
  notFollowedByOf: null,
};

export const NO_SENDER: Sender = { experience: null, broadcast: null, journey: null };

/** What can be asked of one sender's messages. Each reads after "has". */
export const MESSAGE_VERBS: Readonly<Record<string, string>> = {
  delivered: 'received',
  open: 'opened',
  click: 'clicked in',
};

export const isOfMessage = (event: string) => Object.hasOwn(MESSAGE_VERBS, event);

export const RUN = 'run';
export const OPEN_RUN = 'open-run';

const Senders = graphql(`
  query RuleSenders {
    broadcasts(first: 1000, newestFirst: true) { nodes { id name } }
    journeys(first: 1000) { nodes { id name } }
    experiences(first: 1000) { nodes { id name broadcast { id } } }
  }
`);

export const useSenders = (enabled = true) => useData(Senders, {}, { enabled }).data;
