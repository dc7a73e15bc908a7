import { Badge, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { Radio } from 'lucide-react';
import { useState } from 'react';
import { useData } from '../../api/data.ts';
import { graphql, type Schema } from '../../api/graphql.ts';
import { DataTable, NameCell } from '../../ui/data-table.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { useIdentity } from './person.ts';
import { Reasons } from './reasons.tsx';

const Explain = graphql(`
  query Explain($input: DecideInput!) {
    explain(input: $input) {
      code eligible reasons
      experience { id name stage { name campaign { name } } }
    }
  }
`);

function standing(code: Schema<'VerdictCode'>, eligible: boolean) {
  if (code === 'WON') return { label: 'Would get it', color: 'green', rank: 0 };
  if (eligible) return { label: 'Outranked', color: 'yellow', rank: 1 };
  if (code === 'DELIVERED_BY_BATON') return { label: 'Not on the site', color: 'gray', rank: 3 };
  return { label: 'Ruled out', color: 'gray', rank: 2 };
}

export default function WhatNext() {
  const [typed, setTyped] = useState('');
  const [url] = useDebouncedValue(typed.trim(), 300);
  const input = { identity: useIdentity(), url: url || null };
  const query = useData(Explain, { input }, { keepPrevious: true });

  const pageInput = (
    <TextInput
      aria-label="On the page"
      placeholder="On the page https://…"
      w={280}
      value={typed}
      onChange={({ target }) => setTyped(target.value)}
    />
  );
  return (
    <Section
      title="If they came to your site now"
      description="What Baton would decide, and why. Looking records nothing."
      actions={pageInput}
      flush
    >
      <Loaded query={query}>
        {({ explain }) => (
          <DataTable
            label="Verdicts"
            rows={explain
              .map((verdict) => ({ ...verdict, ...standing(verdict.code, verdict.eligible) }))
              .sort((a, b) => a.rank - b.rank)}
            rowKey={({ experience }) => experience.id}
            empty={<Empty icon={Radio} title="No experience is published" />}
            columns={[
              {
                title: 'Experience',
                cell: ({ experience: { id, name, stage } }) => (
                  <NameCell
                    name={name}
                    to={`/experiences/${id}`}
                    detail={stage && `${stage.campaign.name} · ${stage.name}`}
                  />
                ),
              },
              {
                title: 'Verdict',
                cell: ({ label, color }) => (
                  <Badge color={color} miw="max-content">
                    {label}
                  </Badge>
                ),
              },
              { title: 'Why', cell: ({ reasons }) => <Reasons reasons={reasons} /> },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
