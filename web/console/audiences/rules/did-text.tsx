import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { filterInWords, filterValues, SKU_PATH } from '../../events/event-filter.ts';
import { eventDoneInWords } from '../../events/words.ts';
import { countOf } from '../../format/numbers.ts';
import { lowerFirst } from '../../journeys/words.ts';
import { type Did, MESSAGE_VERBS, OPEN_RUN, RUN, type Sender } from './did.ts';
import { useProductNames } from './product-names.ts';
import classes from './rules.module.css';

const SenderName = graphql(`
  query SenderName($id: ID!) {
    experience(id: $id) { name }
    broadcast(id: $id) { name }
    journey(id: $id) { name }
  }
`);

function SenderText({ sender }: { sender: Sender }) {
  const id = sender.experience ?? sender.broadcast ?? sender.journey ?? '';
  const { data } = useData(SenderName, { id });
  const found = data?.experience ?? data?.broadcast ?? data?.journey;
  return <span className={classes.value}>{data ? (found?.name ?? 'a deleted one') : '…'}</span>;
}

function FilterText({ text }: { text: string }) {
  const filter = filterValues(text);
  const ofProducts = filter.conditions.filter(
    ({ path, comparison }) => path === SKU_PATH && comparison !== 'CONTAINS',
  );
  const nameOf = useProductNames(ofProducts.map(({ value }) => value));
  const conditions = filter.conditions.map((each) =>
    ofProducts.includes(each) ? { ...each, path: 'product', value: nameOf(each.value) } : each,
  );
  return <span className={classes.value}>{filterInWords({ ...filter, conditions })}</span>;
}

function doneWords(event: string, of: Sender | null): string {
  if (!of) return lowerFirst(eventDoneInWords(event));
  if (event === RUN) return 'entered the journey';
  if (event === OPEN_RUN) return 'started a run that is still open in';
  return `${MESSAGE_VERBS[event]}${of.journey ? ' a message of' : ''}`;
}

interface DeedProps extends Pick<Did, 'event' | 'filter' | 'of'> {
  /** What leads up to it, such as "Has not". */
  start: string;
}

function Deed({ start, event, filter, of }: DeedProps) {
  return (
    <>
      <b>
        {start} {doneWords(event, of)}
      </b>{' '}
      {of && <SenderText sender={of} />}
      {filter && (
        <>
          where <FilterText text={filter} />
        </>
      )}
    </>
  );
}

/** Empty for "at least once" and for "never", which the verb says. */
function timesWords({ atLeast, atMost }: Did): string {
  const times = (count: number) => (count === 1 ? 'once' : countOf(count, 'time'));
  if (atMost === null) return atLeast === 1 ? '' : `at least ${times(atLeast)}`;
  if (atLeast === atMost) return atMost === 0 ? '' : `exactly ${times(atMost)}`;
  return atLeast === 0 ? `at most ${times(atMost)}` : `${atLeast} to ${times(atMost)}`;
}

/** A rule on what people did, as a sentence. */
export function DidText({ did }: { did: Did }) {
  const { of, withinDays, followedBy, notFollowedBy } = did;
  const isNever = did.atMost === 0;
  const times = timesWords(did);
  const isPlain = !times && withinDays === null && !followedBy && !notFollowedBy;
  // Where it holds with no event at all, a follower only says which events count.
  const joint = did.atLeast === 0 ? ', counting only times since which they have' : ', and has';
  const since = did.atLeast === 0 ? '' : 'since';

  if (of && did.event === OPEN_RUN && isPlain) {
    return (
      <span className={classes.sentence}>
        <b>Is {isNever && 'not '}in the journey</b> <SenderText sender={of} />
      </span>
    );
  }

  return (
    <span className={classes.sentence}>
      <Deed start={isNever ? 'Has not' : 'Has'} {...did} />
      {times && (
        <>
          {' '}
          <span className={classes.value}>{times}</span>
        </>
      )}
      {withinDays !== null && (
        <>
          {' '}
          in the last <span className={classes.value}>{countOf(withinDays, 'day')}</span>
        </>
      )}
      {followedBy && (
        <>
          {joint} <Deed start={since} {...followedBy} of={did.followedByOf} />
        </>
      )}
      {notFollowedBy && (
        <>
          {joint} <Deed start={`not ${since}`} {...notFollowedBy} of={did.notFollowedByOf} />
        </>
      )}
    </span>
  );
}
