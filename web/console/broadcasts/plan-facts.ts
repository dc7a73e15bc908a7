import { channelOf } from '../integrations/providers.ts';
import type { Fact } from '../ui/facts.tsx';
import { type Broadcast, subjectOf, variantName } from './broadcast.ts';
import { scheduleInWords, testInWords } from './words.ts';

/** What goes out, how and when. */
export function planFacts(broadcast: Broadcast): Fact[] {
  const { experiences, test, schedule } = broadcast;
  const hasVariants = experiences.length > 1;
  const routes = experiences.map(({ vehicle: { channel, connection } }) =>
    [channelOf(channel).label, connection?.name].filter(Boolean).join(' via '),
  );

  return [
    ...experiences.map(
      (each): Fact => [hasVariants ? variantName(broadcast, each.id) : 'Subject', subjectOf(each)],
    ),
    ['Test', test ? testInWords(test) : hasVariants && 'None. The variants are dealt out evenly.'],
    ['Channel', [...new Set(routes)].join(', ')],
    ['When', scheduleInWords(schedule)],
  ];
}
