import { Button, Card } from '@mantine/core';
import { SearchX } from 'lucide-react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { Empty } from '../../ui/states.tsx';
import { endOfDay, localTime, startOfDay } from '../days.ts';
import { rangeInWords } from '../words.ts';
import type { AnswerProps } from './answer.ts';

const EventSpans = graphql(`
  query EventSpans($search: String) { seenEvents(search: $search) { name firstSeen lastSeen } }
`);

/** Old orders are often imported first, so it offers the time in which there were such events. */
export function NothingFound({ draft, scope, onChange }: AnswerProps) {
  const event = draft.matches[0]?.event;
  const { data } = useData(EventSpans, { search: event });
  const { firstSeen, lastSeen } = data?.seenEvents.find(({ name }) => name === event) ?? {};
  const range = firstSeen &&
    lastSeen && { from: startOfDay(localTime(firstSeen)), to: endOfDay(localTime(lastSeen)) };
  const isElsewhere = range && (range.from < scope.from || range.to > scope.to);

  return (
    <Card padding={0}>
      <Empty
        icon={SearchX}
        title="Nothing matches in this range"
        action={
          isElsewhere && (
            <Button variant="default" onClick={() => onChange({ ...draft, range })}>
              Show {rangeInWords(range)}
            </Button>
          )
        }
      >
        {isElsewhere
          ? `There are “${event}” events outside it.`
          : 'Try another event, fewer conditions or a wider audience.'}
      </Empty>
    </Card>
  );
}
