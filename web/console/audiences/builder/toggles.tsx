import { Button, Text, Tooltip } from '@mantine/core';
import { ArrowLeftRight, Check, Minus } from 'lucide-react';
import type { Schema } from '../../api/graphql.ts';

type Connector = Schema<'Connector'>;

interface ConnectorToggleProps {
  /** What it joins, such as "rules". */
  of: string;
  value: Connector;
  onChange(connector: Connector): void;
}

export function ConnectorToggle({ of, value, onChange }: ConnectorToggleProps) {
  const other = value === 'AND' ? 'OR' : 'AND';

  return (
    <Tooltip label={`Join these ${of} with “${other.toLowerCase()}”`} position="right">
      <Button
        aria-label={`${value.toLowerCase()}, between ${of}`}
        variant={value === 'AND' ? 'default' : 'light'}
        size="compact-sm"
        fz="xs"
        radius="xl"
        w={68}
        ml="sm"
        rightSection={<ArrowLeftRight size={12} />}
        onClick={() => onChange(other)}
      >
        {value.toLowerCase()}
      </Button>
    </Tooltip>
  );
}

interface InclusionToggleProps {
  of: string;
  excluded: boolean;
  onChange(excluded: boolean): void;
}

export function InclusionToggle({ of, excluded, onChange }: InclusionToggleProps) {
  const word = excluded ? 'Excluded' : 'Included';

  return (
    <Tooltip label={excluded ? 'Let in those who match' : 'Keep out those who match'}>
      <Button
        aria-label={`${word}: ${of}`}
        variant="light"
        color={excluded ? 'red' : 'green'}
        size="compact-sm"
        fz="xs"
        w={100}
        leftSection={excluded ? <Minus size={13} /> : <Check size={13} />}
        onClick={() => onChange(!excluded)}
      >
        {word}
      </Button>
    </Tooltip>
  );
}

interface ExclusionsWinProps {
  connector: Connector;
  items: readonly { excluded: boolean }[];
  noun: string;
}

export function ExclusionsWin({ connector, items, noun }: ExclusionsWinProps) {
  if (connector === 'AND' || items.length < 2 || !items.some(({ excluded }) => excluded))
    return null;
  return (
    <Text size="xs" c="dimmed" pl={4}>
      Whoever matches an excluded {noun} is kept out, also under “or”.
    </Text>
  );
}
