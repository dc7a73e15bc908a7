import { Button, Stack } from '@mantine/core';
import { ListFilter, Plus } from 'lucide-react';
import { Fragment, useState } from 'react';
import { isSame } from '../../forms/merge.ts';
import { Empty } from '../../ui/states.tsx';
import { type Rule, type RulePlace, type RuleSets, withRule } from '../rules/definition.ts';
import classes from '../rules/rules.module.css';
import { RuleDialog } from './rule/rule-dialog.tsx';
import { SetEditor } from './set-editor.tsx';
import { ConnectorToggle, ExclusionsWin } from './toggles.tsx';

interface RuleSetsEditorProps {
  audienceId?: string;
  value: RuleSets;
  /** The place that the server refused, such as `rules.ruleSets.0.rules.1.value`. */
  refusedPath?: string;
  /** Where there is little room, a button with this label stands for the lack of any rule. */
  addLabel?: string;
  onChange(value: RuleSets): void;
}

export function RuleSetsEditor(props: RuleSetsEditorProps) {
  const { audienceId, value, addLabel, onChange } = props;
  const { ruleSets, connector } = value;
  const [editing, setEditing] = useState<{ place: RulePlace; rule?: Rule }>();
  const ruleAt = (place: RulePlace) => ruleSets[place.set]?.rules[place.rule];
  const edit = (place: RulePlace) => setEditing({ place, rule: ruleAt(place) });
  const addSet = () => edit({ set: ruleSets.length, rule: 0 });

  function put(place: RulePlace, was: Rule | undefined, rule: Rule): void {
    // Someone else's edit may have put another rule there while the dialog was open.
    const isFree = isSame(ruleAt(place), was);
    const target = isFree ? place : { ...place, rule: Number.POSITIVE_INFINITY };
    onChange(withRule(value, target, { ...rule, excluded: was?.excluded ?? false }));
  }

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
          <SetEditor {...props} set={set} index={index} onEdit={edit} />
        </Fragment>
      ))}
      <ExclusionsWin connector={connector} items={ruleSets} noun="rule set" />
      {ruleSets.length > 0 || addLabel ? (
        <Button variant="default" w="fit-content" leftSection={<Plus size={16} />} onClick={addSet}>
          {ruleSets.length > 0 ? 'Add a rule set' : addLabel}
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
          rule={editing.rule}
          onDone={(rule) => put(editing.place, editing.rule, rule)}
          onClose={() => setEditing(undefined)}
        />
      )}
    </Stack>
  );
}
