import { Modal, Tabs } from '@mantine/core';
import { useState } from 'react';
import { useData } from '../../../api/data.ts';
import { useReturnFocus } from '../../../forms/editor-modal.tsx';
import { Loaded } from '../../../ui/states.tsx';
import { BLANK_RULE, type Rule } from '../../rules/definition.ts';
import { AudiencePicker } from './audience-picker.tsx';
import { ConditionDialog, DIALOG_WIDTH } from './condition-dialog.tsx';
import { FieldQuery, unknownField } from './field.ts';
import { FieldPicker } from './field-picker.tsx';

interface RuleDialogProps {
  /** The audience being edited, which cannot include itself. */
  audienceId?: string;
  /** Absent for a new rule. */
  rule?: Rule;
  onDone(rule: Rule): void;
  onClose(): void;
}

/** First picks a field or an audience, and then for a field the condition. */
export function RuleDialog({ audienceId, rule, onDone, onClose }: RuleDialogProps) {
  const [start, setStart] = useState(rule?.field ? rule : undefined);
  const query = useData(FieldQuery, { name: start?.field ?? '' }, { enabled: start !== undefined });
  useReturnFocus();

  function finish(result: Rule): void {
    onDone(result);
    onClose();
  }

  if (start && query.data) {
    return (
      <ConditionDialog
        field={query.data.profileField ?? unknownField(start)}
        start={start}
        submitLabel={rule ? 'Update rule' : 'Add rule'}
        onDone={finish}
        onBack={() => setStart(undefined)}
        onClose={onClose}
      />
    );
  }

  return (
    <Modal opened title="Configure rule" size={DIALOG_WIDTH} returnFocus={false} onClose={onClose}>
      {start ? (
        <Loaded query={query}>{() => null}</Loaded>
      ) : (
        <Tabs defaultValue={rule?.audience ? 'audience' : 'attribute'} keepMounted={false}>
          <Tabs.List mb="md">
            <Tabs.Tab value="attribute">Attribute</Tabs.Tab>
            <Tabs.Tab value="audience">Audience</Tabs.Tab>
          </Tabs.List>
          <Tabs.Panel value="attribute">
            <FieldPicker
              onPick={(field, key) => setStart({ ...BLANK_RULE, field, key: key ?? null })}
            />
          </Tabs.Panel>
          <Tabs.Panel value="audience">
            <AudiencePicker
              exceptId={audienceId}
              onPick={(audience) => finish({ ...BLANK_RULE, audience })}
            />
          </Tabs.Panel>
        </Tabs>
      )}
    </Modal>
  );
}
