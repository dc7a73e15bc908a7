import { Button, Stack } from '@mantine/core';
import { ListFilter, Plus } from 'lucide-react';
import { Fragment, useState } from 'react';
import { Empty } from '../../ui/states.tsx';
import { type RulePlace, type RuleSets, withRule } from '../rules/definition.ts';
import classes from '../rules/rules.module.css';
import { RuleDialog } from './rule/rule-dialog.tsx';
import { SetEditor } from './set-editor.tsx';
import { ConnectorToggle, ExclusionsWin } from './toggles.tsx';

interface RuleSetsEditorProps {
  audienceId?: string;
  value: RuleSets;
  /** The place that the server refused, such as `rules.ruleSets.0.rules.1.value`. */
  refusedPath?: string;
  onChange(value: RuleSets): void;
}

export function RuleSetsEditor(props: RuleSetsEditorProps) {
  const { audienceId, value, onChange } = props;
  const { ruleSets, connector } = value;
  const [editing, setEditing] = useState<RulePlace>();
  const edited = editing && ruleSets[editing.set]?.rules[editing.rule];
  const addSet = () => setEditing({ set: ruleSets.length, rule: 0 });

  return (
    <Stack gap="xs">
      {ruleSets.map((set, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a rule set is known only by its place.
        <Fragment key={index}>
          {index > 0 && (
            <ConnectorToggle
              of="rule sets"
              value={connector}
              onChange={(next) => onChange({ ...value, connector: next })}
            />
          )}
          <SetEditor {...props} set={set} index={index} onEdit={setEditing} />
        </Fragment>
      ))}
      <ExclusionsWin connector={connector} items={ruleSets} noun="rule set" />
      {ruleSets.length > 0 ? (
        <Button variant="default" w="fit-content" leftSection={<Plus size={16} />} onClick={addSet}>
          Add a rule set
        </Button>
      ) : (
        <div className={classes.set}>
          <Empty
            icon={ListFilter}
            title="Who belongs?"
            action={<Button onClick={addSet}>Add a rule</Button>}
          >
            Choose people by what they did, by who they are, or by another audience.
          </Empty>
        </div>
      )}
      {editing && (
        <RuleDialog
          audienceId={audienceId}
          rule={edited}
          onDone={(rule) =>
            onChange(withRule(value, editing, { ...rule, excluded: edited?.excluded ?? false }))
          }
          onClose={() => setEditing(undefined)}
        />
      )}
    </Stack>
  );
}
