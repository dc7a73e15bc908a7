import { Button, Group, Select, TextInput } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { optionsOf } from '../format/words.ts';
import { MomentInput } from '../forms/moment-input.tsx';
import { useSearchParam } from '../ui/search-param.ts';
import { KINDS } from './wording.ts';

export function HistoryFilters() {
  const [subject, setSubject] = useSearchParam('subject');
  const [kind, setKind] = useSearchParam('kind');
  const [actor, setActor] = useSearchParam('actor');
  const [since, setSince] = useSearchParam('since');
  const [until, setUntil] = useSearchParam('until');
  const setActorSoon = useDebouncedCallback(setActor, 300);

  return (
    <Group align="flex-end">
      <Select
        label="What"
        placeholder="Everything"
        data={optionsOf(KINDS)}
        value={kind}
        onChange={setKind}
      />
      <TextInput
        label="Who"
        placeholder="Part of a name"
        defaultValue={actor ?? ''}
        onChange={({ target }) => setActorSoon(target.value.trim())}
      />
      <MomentInput label="From" value={since} onChange={setSince} />
      <MomentInput label="Until" value={until} onChange={setUntil} />
      {subject && (
        <Button variant="light" onClick={() => setSubject(null)}>
          Show all, not just this one
        </Button>
      )}
    </Group>
  );
}
