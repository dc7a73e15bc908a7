import { Text } from '@mantine/core';
import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { formatNumber } from '../format/numbers.ts';
import { EditorModal } from '../forms/editor-modal.tsx';
import type { Typed } from '../forms/fields.ts';
import { NumberField } from '../forms/number-field.tsx';
import { useEditor } from '../forms/use-editor.ts';
import type { Pool } from './pool.ts';

const SetAside = graphql(`
  mutation SetAsideCoupons($id: ID!, $count: Int!) { setAsideCoupons(id: $id, count: $count) { id } }
`);

const NO_COUNT = { count: '' as Typed };

export function SetAsideDialog({ pool, onClose }: { pool: Pool; onClose(): void }) {
  const editor = useEditor({
    values: NO_COUNT,
    validate: { count: (count) => (count === '' ? 'Give a number.' : null) },
    save: ({ count }) => mutate(SetAside, { id: pool.id, count: Number(count) }),
    onSaved: onClose,
    done: 'Pool saved',
  });

  return (
    <EditorModal
      editor={editor}
      title="Set codes aside"
      submitLabel="Set aside"
      size="md"
      onClose={onClose}
    >
      <Text>
        Codes are given in the order in which they were added. Those that you set aside are the next
        in line, and are never given. This cannot be undone.
      </Text>
      {pool.status === 'IN_DOUBT' && (
        <Text>
          Set aside at least as many as messages can have used after the backup was made, or 0 if
          none did. If you cannot tell, set all aside and add new ones.
        </Text>
      )}
      <NumberField
        label="How many"
        description={`Of ${formatNumber(pool.remaining)} that remain.`}
        min={0}
        data-autofocus
        {...editor.form.getInputProps('count')}
      />
    </EditorModal>
  );
}
