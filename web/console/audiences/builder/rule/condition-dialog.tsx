import { Badge, Button, Group, Popover, Select, Text, Title } from '@mantine/core';
import { ArrowLeft } from 'lucide-react';
import { request } from '../../../api/request.ts';
import { fieldLabel } from '../../../format/field-names.ts';
import { formatPeople, formatPercent } from '../../../format/numbers.ts';
import { EditorModal } from '../../../forms/editor-modal.tsx';
import { confirmDiscard } from '../../../forms/unsaved.tsx';
import { useEditor } from '../../../forms/use-editor.ts';
import { isShare, NO_RULES, onlyRule, type Rule } from '../../rules/definition.ts';
import { OPERATOR_WORDS } from '../../rules/words.ts';
import { SamplePeople } from '../../sample-people.tsx';
import { Warnings } from '../preview-panel.tsx';
import { PreviewAudience, usePreview } from '../use-preview.ts';
import { Distribution } from './distribution.tsx';
import { type Draft, draftOf, gapsIn, operatorsAt, partsOf, ruleOf, typeAt } from './draft.ts';
import { type Field, typeWords } from './field.ts';
import { MapKeyFields } from './map-key-fields.tsx';
import { ThresholdNote } from './share-fields.tsx';
import { ValueFields, ValueOptions } from './value-fields.tsx';

export const DIALOG_WIDTH = 880;

/** The server checks the rule, and gives it back as it would store it. */
export async function checked(rule: Rule): Promise<Rule> {
  const { previewAudience } = await request(PreviewAudience, { rules: onlyRule(rule) });
  return previewAudience.rules?.ruleSets[0]?.rules[0] ?? rule;
}

interface ConditionDialogProps {
  field: Field;
  start: Rule;
  submitLabel: string;
  onDone(rule: Rule): void;
  onBack(): void;
  onClose(): void;
}

export function ConditionDialog(props: ConditionDialogProps) {
  const { field, start, submitLabel, onDone, onBack, onClose } = props;
  const editor = useEditor<Draft, Rule>({
    values: draftOf(field, start),
    validate: (values) => gapsIn(field, values),
    save: (values) => checked(ruleOf(field, values)),
    onSaved: onDone,
    pathOf: (path): string => {
      const last = path.split('.').at(-1) ?? '';
      return last === 'value' ? (partsOf(form.getValues().operator)[0] ?? '') : last;
    },
  });
  const { form } = editor;
  const draft = form.values;
  const type = typeAt(field, draft.scope);
  const needsKey = draft.scope === 'key' && draft.key === '';
  const isFilledIn = Object.keys(gapsIn(field, draft)).length === 0;
  const coverage = `${formatPercent(field.coverage)} of people have it`;
  const words = { ...OPERATOR_WORDS, ...(type === 'MAP' && { ONE_OF: 'has one of the keys' }) };

  async function back() {
    if (!editor.isDirty || (await confirmDiscard())) onBack();
  }

  return (
    <EditorModal
      editor={editor}
      title="Configure rule"
      size={DIALOG_WIDTH}
      submitLabel={submitLabel}
      note={<Matches rule={isFilledIn ? ruleOf(field, draft) : null} />}
      onClose={onClose}
    >
      <Group justify="space-between" align="flex-start" wrap="nowrap">
        <div>
          <Group gap="xs">
            <Title order={3}>{fieldLabel(field.name)}</Title>
            <Badge color="gray">{typeWords(field)}</Badge>
          </Group>
          <Text c="dimmed">{[field.description, coverage].filter(Boolean).join(' · ')}</Text>
        </div>
        <Button
          variant="subtle"
          size="xs"
          flex="none"
          leftSection={<ArrowLeft size={14} />}
          onClick={back}
        >
          All fields
        </Button>
      </Group>
      {field.type === 'MAP' && <MapKeyFields field={field} form={form} />}
      {!needsKey && (
        <>
          <Group align="flex-start">
            <Select
              label="Condition"
              w={190}
              allowDeselect={false}
              maxDropdownHeight={320}
              data={operatorsAt(field, draft.scope).map((value) => ({
                value,
                label: words[value],
              }))}
              {...form.getInputProps('operator')}
            />
            <ValueFields field={field.name} type={type} form={form} />
          </Group>
          <ValueOptions type={type} form={form} />
          {isShare(draft.operator) && isFilledIn && <ThresholdNote rule={ruleOf(field, draft)} />}
          {draft.scope !== 'any' && <Distribution field={field.name} type={type} form={form} />}
        </>
      )}
    </EditorModal>
  );
}

export function Matches({ rule }: { rule: Rule | null }) {
  const { result, isCurrent, error } = usePreview(rule ? onlyRule(rule) : NO_RULES);
  const waiting = rule && !error ? 'Counting…' : 'Finish the rule to see how many people match.';

  return (
    <Group gap="xs" mih={30}>
      <Text
        role="status"
        aria-busy={!isCurrent}
        c={result && isCurrent ? undefined : 'dimmed'}
        fw={500}
      >
        {result
          ? `This rule matches ${formatPeople(result.size)} (${formatPercent(result.share)}).`
          : waiting}
      </Text>
      {result && result.size > 0 && (
        <Popover position="top-start" shadow="md" width={320} withinPortal={false}>
          <Popover.Target>
            <Button variant="subtle" size="xs">
              View samples
            </Button>
          </Popover.Target>
          <Popover.Dropdown>
            <SamplePeople people={result.samples.slice(0, 5)} />
          </Popover.Dropdown>
        </Popover>
      )}
      {isCurrent && <Warnings of={result?.warnings} />}
    </Group>
  );
}
