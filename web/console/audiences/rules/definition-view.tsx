import { Badge, Code, Stack, Text } from '@mantine/core';
import { Fragment } from 'react';
import type { Definition, RuleSet } from './definition.ts';
import { RuleText } from './rule-text.tsx';
import classes from './rules.module.css';

/** An exclusion wins under either connector, so it reads as a last "and". */
function exclusionsLast<Item extends { excluded: boolean }>(items: readonly Item[]): Item[] {
  return items.toSorted((a, b) => Number(a.excluded) - Number(b.excluded));
}

/** A definition to read. */
export function DefinitionView({ definition }: { definition: Definition }) {
  if (typeof definition === 'string') {
    return (
      <Code block style={{ whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}>
        {definition}
      </Code>
    );
  }

  return (
    <Stack gap={6}>
      {exclusionsLast(definition.ruleSets).map((set, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a rule set is known only by its place.
        <Fragment key={index}>
          {index > 0 && <Joint word={set.excluded ? 'AND' : definition.connector} />}
          <SetView set={set} />
        </Fragment>
      ))}
    </Stack>
  );
}

function SetView({ set: { rules, connector, excluded } }: { set: RuleSet }) {
  return (
    <Stack gap={6} className={classes.set} data-excluded={excluded}>
      {excluded && <Badge color="red">Excluded</Badge>}
      {exclusionsLast(rules).map((rule, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a rule is known only by its place.
        <Fragment key={index}>
          {index > 0 && <Joint word={rule.excluded ? 'AND' : connector} />}
          <div className={classes.rule} data-excluded={rule.excluded}>
            <RuleText rule={rule} />
            {rule.excluded && <Badge color="red">Excluded</Badge>}
          </div>
        </Fragment>
      ))}
    </Stack>
  );
}

function Joint({ word }: { word: string }) {
  return (
    <Text size="xs" c="dimmed" fw={600} pl="sm">
      {word.toLowerCase()}
    </Text>
  );
}
