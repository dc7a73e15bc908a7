import { ActionIcon, Button, Group, Input, Stack, Text } from '@mantine/core';
import { Pencil, Plus, Trash2, X } from 'lucide-react';
import { Fragment } from 'react';
import { LISTS } from '../../../../src/domain/audience/fixed-list.ts';
import { countOf } from '../../format/numbers.ts';
import { confirm } from '../../ui/confirm.tsx';
import {
  type Rule,
  type RulePlace,
  type RuleSet,
  type RuleSets,
  withRule,
  withRuleSet,
} from '../rules/definition.ts';
import { RuleText } from '../rules/rule-text.tsx';
import classes from '../rules/rules.module.css';
import { ConnectorToggle, ExclusionsWin, InclusionToggle } from './toggles.tsx';

interface SetEditorProps {
  value: RuleSets;
  refusedPath?: string;
  onChange(value: RuleSets): void;
  set: RuleSet;
  index: number;
  onEdit(place: RulePlace): void;
}

export function SetEditor({ value, refusedPath, set, index, onChange, onEdit }: SetEditorProps) {
  const name = `rule set ${index + 1}`;
  const change = (changes: Partial<RuleSet>) =>
    onChange(withRuleSet(value, index, { ...set, ...changes }));

  async function remove() {
    const message = `It holds ${countOf(set.rules.length, 'rule')}.`;
    if (await confirm({ title: `Remove ${name}?`, message, action: 'Remove' })) {
      onChange(withRuleSet(value, index, null));
    }
  }

  async function removeRule(rule: Rule, place: RulePlace) {
    const question = {
      title: 'Remove this rule?',
      message: <RuleText rule={rule} />,
      action: 'Remove',
    };
    if (await confirm(question)) onChange(withRule(value, place, null));
  }

  return (
    <Stack
      gap={6}
      role="group"
      aria-label={name}
      className={classes.set}
      data-excluded={set.excluded}
    >
      <Group gap="xs" pl={4} mb={4}>
        <Text fw={600} mr="auto">
          Rule set {index + 1}
        </Text>
        <InclusionToggle
          of={name}
          excluded={set.excluded}
          onChange={(excluded) => change({ excluded })}
        />
        <ActionIcon variant="subtle" color="gray" aria-label={`Remove ${name}`} onClick={remove}>
          <Trash2 size={15} />
        </ActionIcon>
      </Group>
      {set.rules.map((rule, position) => {
        const place = { set: index, rule: position };
        const label = `rule ${position + 1}`;
        return (
          // biome-ignore lint/suspicious/noArrayIndexKey: a rule is known only by its place.
          <Fragment key={position}>
            {position > 0 && (
              <ConnectorToggle
                of="rules"
                value={set.connector}
                onChange={(connector) => change({ connector })}
              />
            )}
            <div className={classes.rule} data-excluded={rule.excluded}>
              <RuleText rule={rule} />
              <Group gap={4}>
                <InclusionToggle
                  of={label}
                  excluded={rule.excluded}
                  onChange={(excluded) => onChange(withRule(value, place, { ...rule, excluded }))}
                />
                {rule.field !== LISTS && (
                  <ActionIcon
                    variant="subtle"
                    color="gray"
                    aria-label={`Edit ${label}`}
                    onClick={() => onEdit(place)}
                  >
                    <Pencil size={15} />
                  </ActionIcon>
                )}
                <ActionIcon
                  variant="subtle"
                  color="gray"
                  aria-label={`Remove ${label}`}
                  onClick={() => removeRule(rule, place)}
                >
                  <X size={15} />
                </ActionIcon>
              </Group>
            </div>
            {refusedPath?.startsWith(`rules.ruleSets.${index}.rules.${position}.`) && (
              <Input.Error>This rule no longer works. Edit it, or remove it.</Input.Error>
            )}
          </Fragment>
        );
      })}
      <ExclusionsWin connector={set.connector} items={set.rules} noun="rule" />
      <Button
        variant="subtle"
        size="xs"
        w="fit-content"
        leftSection={<Plus size={14} />}
        onClick={() => onEdit({ set: index, rule: set.rules.length })}
      >
        Add a rule
      </Button>
    </Stack>
  );
}
