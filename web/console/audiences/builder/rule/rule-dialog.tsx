import { Modal, Tabs } from '@mantine/core';
import { useState } from 'react';
import { useData } from '../../../api/data.ts';
import { useReturnFocus } from '../../../forms/editor-modal.tsx';
import { Loaded } from '../../../ui/states.tsx';
import { BLANK_RULE, type Rule } from '../../rules/definition.ts';
import { DidDialog } from '../did/did-dialog.tsx';
import { draftOf } from '../did/draft.ts';
import { StarterPicker } from '../did/starters.tsx';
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

/** First picks a field, an activity or an audience, and then for the first two the condition. */
export function RuleDialog({ audienceId, rule, onDone, onClose }: RuleDialogProps) {
  const [start, setStart] = useState(rule?.field ? rule : undefined);
  const query = useData(FieldQuery, { name: start?.field ?? '' }, { enabled: start !== undefined });
  const [did, setDid] = useState(rule?.did ? draftOf(rule.did) : undefined);
  const [tab, setTab] = useState(
    rule?.did ? 'activity' : rule?.audience ? 'audience' : 'attribute',
  );
  const submitLabel = rule ? 'Update rule' : 'Add rule';
  useReturnFocus();

  function finish(result: Rule): void {
    onDone(result);
    onClose();
  }

  if (did) {
    return (
      <DidDialog
        start={did}
        submitLabel={submitLabel}
        onDone={finish}
        onBack={() => setDid(undefined)}
        onClose={onClose}
      />
    );
  }

  if (start && query.data) {
    return (
      <ConditionDialog
        field={query.data.profileField ?? unknownField(start)}
        start={start}
        submitLabel={submitLabel}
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
        <Tabs value={tab} onChange={(next) => next && setTab(next)} keepMounted={false}>
          <Tabs.List mb="md">
            <Tabs.Tab value="attribute">Attribute</Tabs.Tab>
            <Tabs.Tab value="activity">Activity</Tabs.Tab>
            <Tabs.Tab value="audience">Audience</Tabs.Tab>
          </Tabs.List>
          <Tabs.Panel value="attribute">
            <FieldPicker
              onPick={(picked) => setStart({ ...BLANK_RULE, ...picked })}
              onPickActivity={setDid}
            />
          </Tabs.Panel>
          <Tabs.Panel value="activity">
            <StarterPicker onPick={setDid} />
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
