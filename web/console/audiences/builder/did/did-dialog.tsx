import { Button, CloseButton, Group, Select, Stack } from '@mantine/core';
import { ArrowLeft, Plus } from 'lucide-react';
import { optionsOf } from '../../../format/words.ts';
import { EditorModal } from '../../../forms/editor-modal.tsx';
import type { AnyForm } from '../../../forms/fields.ts';
import { NumberField } from '../../../forms/number-field.tsx';
import { partOf } from '../../../forms/part.ts';
import { confirmDiscard } from '../../../forms/unsaved.tsx';
import { useEditor } from '../../../forms/use-editor.ts';
import { BLANK_RULE, type Rule } from '../../rules/definition.ts';
import { DidText } from '../../rules/did-text.tsx';
import classes from '../../rules/rules.module.css';
import { checked, DIALOG_WIDTH, Matches } from '../rule/condition-dialog.tsx';
import { DeedDetails, DeedSelect } from './deed-fields.tsx';
import { BLANK_DEED, type Draft, didOf, FOLLOWERS, gapsIn, TIMES } from './draft.ts';

const VERBS = optionsOf({ has: 'Has', hasNot: 'Has not' });
const PERIODS = optionsOf({ ever: 'at any time', lately: 'in the last' });
const FOLLOWER_WORDS = { followedBy: 'And has since', notFollowedBy: 'And has not since' };

/** The form's path for each field of the API that has another name. */
const PATHS: Readonly<Record<string, string>> = {
  atLeast: 'count',
  atMost: 'count',
  withinDays: 'days',
  event: 'deed.event',
  filter: 'deed.filter.text',
  'followedBy.filter': 'followedBy.filter.text',
  'notFollowedBy.filter': 'notFollowedBy.filter.text',
};

const ruleOf = (draft: Draft): Rule => ({ ...BLANK_RULE, did: didOf(draft) });

function CountFields({ form }: { form: AnyForm }) {
  const { verb, times, period }: Draft = form.values;
  const select = { w: 130, allowDeselect: false };
  const count = { w: 110, min: 0, isWhole: true };
  const unitAt = (path: string) => (Number(form.values[path]) === 1 ? 'time' : 'times');

  return (
    <Group align="flex-start">
      {verb === 'has' && (
        <Group gap="xs" align="flex-start">
          <Select
            label="How often"
            {...select}
            data={optionsOf(TIMES)}
            {...form.getInputProps('times')}
          />
          <NumberField
            label={times === 'between' ? 'From' : 'Count'}
            {...count}
            unit={unitAt('count')}
            {...form.getInputProps('count')}
          />
          {times === 'between' && (
            <NumberField
              label="To"
              {...count}
              unit={unitAt('upTo')}
              {...form.getInputProps('upTo')}
            />
          )}
        </Group>
      )}
      <Group gap="xs" align="flex-start">
        <Select label="When" {...select} data={PERIODS} {...form.getInputProps('period')} />
        {period === 'lately' && (
          <NumberField label="Period" w={110} min={0} unit="days" {...form.getInputProps('days')} />
        )}
      </Group>
    </Group>
  );
}

function FollowerFields({ form }: { form: AnyForm }) {
  const absent = FOLLOWERS.filter((path) => !form.values[path]);

  return (
    <>
      {FOLLOWERS.filter((path) => form.values[path]).map((path) => (
        <Stack
          key={path}
          gap="xs"
          role="group"
          aria-label={FOLLOWER_WORDS[path]}
          className={classes.set}
        >
          <Group gap="xs" align="flex-start" wrap="nowrap">
            <DeedSelect form={partOf(form, path)} label={FOLLOWER_WORDS[path]} />
            <CloseButton
              aria-label={`Remove “${FOLLOWER_WORDS[path]}”`}
              onClick={() => form.setFieldValue(path, null)}
            />
          </Group>
          <DeedDetails form={partOf(form, path)} />
        </Stack>
      ))}
      {absent.length > 0 && (
        <Group gap="xs">
          {absent.map((path) => (
            <Button
              key={path}
              variant="default"
              size="xs"
              leftSection={<Plus size={14} />}
              onClick={() => form.setFieldValue(path, BLANK_DEED)}
            >
              {FOLLOWER_WORDS[path]}…
            </Button>
          ))}
        </Group>
      )}
    </>
  );
}

interface DidDialogProps {
  start: Draft;
  submitLabel: string;
  onDone(rule: Rule): void;
  onBack(): void;
  onClose(): void;
}

export function DidDialog({ start, submitLabel, onDone, onBack, onClose }: DidDialogProps) {
  const editor = useEditor<Draft, Rule>({
    values: start,
    validate: gapsIn,
    save: (values) => checked(ruleOf(values)),
    onSaved: onDone,
    pathOf(field) {
      const path = field.replace(/^.*\.did\./, '');
      return PATHS[path] ?? path;
    },
  });
  const { form } = editor;
  const rule = Object.keys(gapsIn(form.values)).length === 0 ? ruleOf(form.values) : null;

  async function back() {
    if (!editor.isDirty || (await confirmDiscard())) onBack();
  }

  return (
    <EditorModal
      editor={editor}
      title="Configure rule"
      size={DIALOG_WIDTH}
      submitLabel={submitLabel}
      note={<Matches rule={rule} />}
      onClose={onClose}
    >
      <Button
        variant="subtle"
        size="xs"
        w="fit-content"
        leftSection={<ArrowLeft size={14} />}
        onClick={back}
      >
        All rules
      </Button>
      <Stack gap="xs">
        <Group gap="xs" align="flex-start">
          <Select
            label="The person"
            w={130}
            allowDeselect={false}
            data={VERBS}
            {...form.getInputProps('verb')}
          />
          <DeedSelect form={partOf(form, 'deed')} label="Activity" />
        </Group>
        <DeedDetails form={partOf(form, 'deed')} />
      </Stack>
      <CountFields form={form} />
      <FollowerFields form={form} />
      {rule?.did && (
        <div className={classes.rule}>
          <DidText did={rule.did} />
        </div>
      )}
    </EditorModal>
  );
}
