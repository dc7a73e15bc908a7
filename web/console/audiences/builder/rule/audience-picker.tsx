import { Group, Select, Stack, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { Search, UsersRound } from 'lucide-react';
import { useState } from 'react';
import { useData } from '../../../api/data.ts';
import { graphql, type VariablesOf } from '../../../api/graphql.ts';
import { formatPeople } from '../../../format/numbers.ts';
import { Empty, Loaded } from '../../../ui/states.tsx';
import { Groups } from '../../audience.ts';
import { ChoiceRow } from './choice-row.tsx';
import classes from './rule.module.css';

const RuleAudiences = graphql(`
  query RuleAudiences(
    $search: String, $group: ID, $kinds: [AudienceKind!], $category: AudienceCategory
  ) {
    audiences(search: $search, group: $group, kinds: $kinds, category: $category, first: 1000) {
      nodes { id name description size expiredAt }
    }
  }
`);

const TYPES: Readonly<Record<string, VariablesOf<typeof RuleAudiences>>> = {
  'Built by you': { kinds: ['CUSTOM'] },
  Lookalike: { kinds: ['LOOKALIKE'] },
  Engagement: { category: 'ENGAGEMENT' },
  Lifecycle: { category: 'LIFECYCLE' },
  Commerce: { category: 'COMMERCE' },
  Reachability: { category: 'REACHABILITY' },
  'Made by a campaign': { kinds: ['FIXED', 'TARGET', 'DECISION', 'HOLDOUT'] },
};

interface AudiencePickerProps {
  exceptId?: string;
  onPick(id: string): void;
}

export function AudiencePicker({ exceptId, onPick }: AudiencePickerProps) {
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed.trim(), 200);
  const [type, setType] = useState<string | null>(null);
  const [group, setGroup] = useState<string | null>(null);
  const groups = useData(Groups).data?.audienceGroups ?? [];
  const variables = { search: search || null, group, ...TYPES[type ?? ''] };
  const query = useData(RuleAudiences, variables, { keepPrevious: true });

  return (
    <Stack>
      <Group gap="xs">
        <TextInput
          type="search"
          label="Search for an audience"
          leftSection={<Search size={16} />}
          flex="1 1 240px"
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
        <Select
          label="Type"
          placeholder="Any"
          w={180}
          clearable
          data={Object.keys(TYPES)}
          value={type}
          onChange={setType}
        />
        <Select
          label="Group"
          placeholder="Any"
          w={180}
          clearable
          data={groups.map(({ id, name }) => ({ value: id, label: name }))}
          value={group}
          onChange={setGroup}
        />
      </Group>
      <div className={classes.choices}>
        <Loaded query={query}>
          {({ audiences: { nodes } }) => {
            const usable = nodes.filter(({ id, expiredAt }) => id !== exceptId && !expiredAt);
            if (usable.length === 0) return <Empty icon={Search} title="No audience matches" />;

            return usable.map(({ id, name, description, size }) => (
              <ChoiceRow
                key={id}
                icon={UsersRound}
                title={name}
                detail={description}
                figure={formatPeople(size)}
                onClick={() => onPick(id)}
              />
            ));
          }}
        </Loaded>
      </div>
    </Stack>
  );
}
