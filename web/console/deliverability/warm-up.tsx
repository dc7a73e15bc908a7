import { Menu, Switch, Text } from '@mantine/core';
import { TrendingUp } from 'lucide-react';
import { mutate, useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { formatNumber } from '../format/numbers.ts';
import { EditorModal } from '../forms/editor-modal.tsx';
import type { Typed } from '../forms/fields.ts';
import { NumberField } from '../forms/number-field.tsx';
import { useEditor } from '../forms/use-editor.ts';
import { useDialog } from '../ui/dialogs.tsx';

const DailyLimits = graphql(`
  query DailyLimits { connections { id warmUpFrom dailyLimit { limit used isWarmingUp } } }
`);

const WarmUp = graphql(`
  mutation WarmUpConnection($id: ID!, $from: Int) { warmUpConnection(id: $id, from: $from) { id } }
`);

const SUGGESTED_START = 200;

const usePace = (id: string) =>
  useData(DailyLimits, {}, { live: true }).data?.connections.find((each) => each.id === id);

export function DailyLimitNote({ id }: { id: string }) {
  const daily = usePace(id)?.dailyLimit;
  if (!daily) return null;

  return (
    <Text size="xs" c="dimmed">
      {daily.isWarmingUp && 'Warming up. '}Today's limit is {formatNumber(daily.limit)}, with{' '}
      {formatNumber(daily.used)} sent in the last 24 hours.
    </Text>
  );
}

interface Named {
  id: string;
  name: string;
}

export function WarmUpItem(connection: Named) {
  const openDialog = useDialog();
  const pace = usePace(connection.id);
  const open = () =>
    openDialog((close) => (
      <WarmUpDialog {...connection} from={pace?.warmUpFrom ?? null} onClose={close} />
    ));

  return (
    <Menu.Item leftSection={<TrendingUp size={16} />} disabled={!pace} onClick={open}>
      Warm-up
    </Menu.Item>
  );
}

function WarmUpDialog({
  id,
  name,
  from,
  onClose,
}: Named & { from: number | null; onClose(): void }) {
  const editor = useEditor({
    values: { isOn: from !== null, from: (from ?? SUGGESTED_START) as Typed },
    validate: { from: (typed, { isOn }) => (isOn && typed === '' ? 'Give a number.' : null) },
    save: (values) => mutate(WarmUp, { id, from: values.isOn ? Number(values.from) : null }),
    onSaved: onClose,
    done: 'Connection saved',
  });
  const { form } = editor;

  return (
    <EditorModal editor={editor} title={`Warm-up of “${name}”`} size="md" onClose={onClose}>
      <Text>
        Mailbox providers distrust a new sender who begins with much mail. A warm-up starts with a
        low daily limit, and raises it by half after each day that used at least half of it.
        Marketing waits for its turn, and transactional mail never does.
      </Text>
      <Switch
        label="Warm this connection up"
        {...form.getInputProps('isOn', { type: 'checkbox' })}
      />
      {form.values.isOn && (
        <NumberField
          label="Mails on the first day"
          description={from !== null && 'Another number starts the warm-up afresh.'}
          isWhole
          min={1}
          {...form.getInputProps('from')}
        />
      )}
    </EditorModal>
  );
}
