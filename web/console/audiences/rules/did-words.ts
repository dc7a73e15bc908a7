// A rule on what people did, as a sentence.
import {
  type Condition,
  filterInWords,
  filterValues,
  SKU_PATH,
  valuesOf,
} from '../../events/event-filter.ts';
import { eventDoneInWords } from '../../events/words.ts';
import { countOf } from '../../format/numbers.ts';
import { lowerFirst } from '../../journeys/words.ts';
import { type Did, MESSAGE_VERBS, OPEN_RUN, RUN, type Sender, useSenders } from './did.ts';
import { useProductNames } from './product-names.ts';

/** A part of a sentence, with the space or the comma before it. */
export interface Phrase {
  readonly text: string;
  readonly look?: 'verb' | 'value';
}

interface Names {
  sender(sender: Sender): string;
  product(sku: unknown): string;
}

type Deed = Pick<Did, 'event' | 'filter' | 'of'>;

const value = (lead: string, text: string): Phrase[] => [{ text: lead }, { text, look: 'value' }];

const namesProduct = ({ path, comparison }: Condition) =>
  path === SKU_PATH && comparison !== 'CONTAINS';

function filterWords(text: string, names: Names): string {
  const filter = filterValues(text);
  const conditions = filter.conditions.map((each) =>
    namesProduct(each)
      ? {
          ...each,
          path: 'product',
          value: names.product(each.value),
          list: each.list.map(names.product),
        }
      : each,
  );
  return filterInWords({ ...filter, conditions });
}

function doneWords({ event, of }: Deed): string {
  if (!of) return lowerFirst(eventDoneInWords(event));
  if (event === RUN) return 'entered the journey';
  if (event === OPEN_RUN) return 'started a run that is still open in';
  return `${MESSAGE_VERBS[event]}${of.journey ? ' a message of' : ''}`;
}

function deedPhrases(start: string, deed: Deed, names: Names): Phrase[] {
  return [
    { text: `${start}${doneWords(deed)}`, look: 'verb' },
    ...(deed.of ? value(' ', names.sender(deed.of)) : []),
    ...(deed.filter ? value(' where ', filterWords(deed.filter, names)) : []),
  ];
}

/** Empty for "at least once" and for "never", which the verb says. */
function timesWords({ atLeast, atMost }: Did): string {
  const times = (count: number) => (count === 1 ? 'once' : countOf(count, 'time'));
  if (atMost === null) return atLeast === 1 ? '' : `at least ${times(atLeast)}`;
  if (atLeast === atMost) return atMost === 0 ? '' : `exactly ${times(atMost)}`;
  return atLeast === 0 ? `at most ${times(atMost)}` : `${atLeast} to ${countOf(atMost, 'time')}`;
}

function phrasesOf(did: Did, names: Names): Phrase[] {
  const { of, atLeast, atMost, withinDays, followedBy, notFollowedBy } = did;
  const not = atMost === 0 ? 'not ' : '';
  const times = timesWords(did);
  const isPlain = !times && withinDays === null && !followedBy && !notFollowedBy;
  if (of && did.event === OPEN_RUN && isPlain) {
    return [{ text: `Is ${not}in the journey`, look: 'verb' }, ...value(' ', names.sender(of))];
  }

  // Where it holds with no event at all, a follower only says which events count.
  const [joint, since] =
    atLeast === 0 ? [', counting only times since which they have', ''] : [', and has', 'since '];
  const follower = (start: string, match: Did['followedBy'], sender: Sender | null) =>
    match ? [{ text: `${joint} ` }, ...deedPhrases(start, { ...match, of: sender }, names)] : [];

  return [
    ...deedPhrases(`Has ${not}`, did, names),
    ...(times ? value(' ', times) : []),
    ...(withinDays === null ? [] : value(' in the last ', countOf(withinDays, 'day'))),
    ...follower(since, followedBy, did.followedByOf),
    ...follower(`not ${since}`, notFollowedBy, did.notFollowedByOf),
  ];
}

/** Words these rules, with the names of their messages, journeys and products. */
export function useDidPhrases(dids: readonly Did[]): (did: Did) => Phrase[] {
  const senders = useSenders(dids.some((did) => did.of ?? did.followedByOf ?? did.notFollowedByOf));
  const conditions = dids
    .flatMap((did) => [did, did.followedBy, did.notFollowedBy])
    .flatMap((match) => filterValues(match?.filter).conditions);
  const product = useProductNames(conditions.filter(namesProduct).flatMap(valuesOf));

  function sender({ experience, broadcast, journey }: Sender): string {
    if (!senders) return '…';
    const id = experience ?? broadcast ?? journey;
    const all = [
      ...senders.experiences.nodes,
      ...senders.broadcasts.nodes,
      ...senders.journeys.nodes,
    ];
    return all.find((each) => each.id === id)?.name ?? id ?? '';
  }
  return (did) => phrasesOf(did, { sender, product });
}
