import { Group, Select, Stack, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { Search, Tag } from 'lucide-react';
import { Fragment, useState } from 'react';
import { useData } from '../../../api/data.ts';
import { graphql } from '../../../api/graphql.ts';
import { fieldLabel } from '../../../format/field-names.ts';
import { formatPercent } from '../../../format/numbers.ts';
import { Empty, Loaded } from '../../../ui/states.tsx';
import type { Rule } from '../../rules/definition.ts';
import { placeWords } from '../../rules/words.ts';
import type { Draft } from '../did/draft.ts';
import { isFoundBy, StarterRows, useStarters } from '../did/starters.tsx';
import { ChoiceRow } from './choice-row.tsx';
import { FIELD_TYPES, type Field, typeWords } from './field.ts';
import classes from './rule.module.css';
import { SHORTCUTS } from './shortcuts.ts';

const RuleFields = graphql(`
  query RuleFields($search: String, $source: String, $coverage: Float) {
    profileFields(search: $search, source: $source, coverageAtLeast: $coverage, first: 1000) {
      nodes { name description type valueType coverage matchingKeys }
    }
    fieldSources
  }
`);

const COVERAGES = [0.01, 0.1, 0.25, 0.5, 0.75].map((share) => ({
  value: String(share),
  label: `At least ${formatPercent(share)}`,
}));

type Listed = Pick<Field, 'name' | 'coverage'>;

/** Fields that nobody has go last. */
const byUseThenName = (a: Listed, b: Listed) =>
  Number(a.coverage === 0) - Number(b.coverage === 0) ||
  fieldLabel(a.name).localeCompare(fieldLabel(b.name));

/** A computed field with no description gives its name for one. */
const detailOf = (field: Pick<Field, 'name' | 'description' | 'type' | 'valueType'>) =>
  field.description && field.description !== fieldLabel(field.name)
    ? field.description
    : typeWords(field);

interface FieldPickerProps {
  onPick(start: Partial<Rule>): void;
  onPickActivity(draft: Draft): void;
}

export function FieldPicker({ onPick, onPickActivity }: FieldPickerProps) {
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed.trim(), 200);
  const [source, setSource] = useState<string | null>(null);
  const [coverage, setCoverage] = useState<string | null>(null);
  const variables = { search, source, coverage: Number(coverage) };
  const query = useData(RuleFields, variables, { keepPrevious: true });
  const found = useStarters(search);
  const starters = search ? found : [];
  const shortcuts = search ? SHORTCUTS.filter(isFoundBy(search)) : [];

  return (
    <Stack>
      <Group gap="xs">
        <TextInput
          type="search"
          label="Search for a field"
          placeholder="A name, a topic, or “geo”"
          leftSection={<Search size={16} />}
          flex="1 1 240px"
          data-autofocus
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
        <Select
          label="Source"
          placeholder="Any"
          w={180}
          clearable
          data={query.data?.fieldSources}
          value={source}
          onChange={setSource}
        />
        <Select
          label="Coverage"
          placeholder="Any"
          w={180}
          clearable
          data={COVERAGES}
          value={coverage}
          onChange={setCoverage}
        />
      </Group>
      <div className={classes.choices}>
        <StarterRows starters={starters} onPick={onPickActivity} />
        {shortcuts.map(({ icon, title, detail, start }) => (
          <ChoiceRow
            key={title}
            {...{ icon, title, detail }}
            figure="Attribute"
            onClick={() => onPick(start)}
          />
        ))}
        <Loaded query={query}>
          {({ profileFields: { nodes } }) =>
            nodes.length + starters.length + shortcuts.length === 0 ? (
              <Empty icon={Search} title="No field matches" />
            ) : (
              nodes.toSorted(byUseThenName).map((field) => (
                <Fragment key={field.name}>
                  <ChoiceRow
                    icon={FIELD_TYPES[field.type].icon}
                    title={fieldLabel(field.name)}
                    detail={detailOf(field)}
                    figure={`${formatPercent(field.coverage)} have it`}
                    onClick={() => onPick({ field: field.name })}
                  />
                  {field.matchingKeys.map((key) => (
                    <ChoiceRow
                      key={key}
                      icon={Tag}
                      title={placeWords({ field: field.name, key })}
                      detail="Interest in this topic, from 0 to 1"
                      figure="Topic"
                      onClick={() => onPick({ field: field.name, key })}
                    />
                  ))}
                </Fragment>
              ))
            )
          }
        </Loaded>
      </div>
    </Stack>
  );
}
