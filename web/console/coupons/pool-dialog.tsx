import { TextInput } from '@mantine/core';
import { useNavigate } from 'react-router';
import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { EditorModal } from '../forms/editor-modal.tsx';
import { needed, type Typed } from '../forms/fields.ts';
import { NumberField } from '../forms/number-field.tsx';
import { useEditor } from '../forms/use-editor.ts';
import { type Pool, pathOf } from './pool.ts';

const CreatePool = graphql(`
  mutation CreateCouponPool($input: CreateCouponPoolInput!) { pool: createCouponPool(input: $input) { id } }
`);

const UpdatePool = graphql(`
  mutation UpdateCouponPool($id: ID!, $input: UpdateCouponPoolInput!, $version: Int) {
    pool: updateCouponPool(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

export function PoolDialog({ pool, onClose }: { pool?: Pool; onClose(): void }) {
  const navigate = useNavigate();
  const editor = useEditor({
    values: {
      name: pool?.name ?? '',
      slug: pool?.slug ?? '',
      warnWhenLeft: (pool?.warnWhenLeft ?? '') as Typed,
    },
    validate: { name: needed('Give it a name.') },
    save({ name, slug, warnWhenLeft }) {
      const input = {
        name,
        slug: slug.trim() || undefined,
        warnWhenLeft: warnWhenLeft === '' ? null : Number(warnWhenLeft),
      };
      return pool
        ? mutate(UpdatePool, { id: pool.id, input, version: pool.version })
        : mutate(CreatePool, { input: { ...input, codes: [] } });
    },
    onSaved(saved) {
      onClose();
      if (!pool) void navigate(pathOf(saved.pool));
    },
    done: 'Pool saved',
  });
  const { form } = editor;
  const isInUse = Boolean(pool?.usedBy.length);

  return (
    <EditorModal
      editor={editor}
      title={pool ? 'Edit pool' : 'New coupon pool'}
      submitLabel={pool ? 'Save' : 'Create'}
      size="md"
      onClose={onClose}
    >
      <TextInput
        label="Name"
        placeholder="Welcome, 10% off"
        data-autofocus
        {...form.getInputProps('name')}
      />
      <TextInput
        label="Slug"
        description={isInUse ? 'Messages in use name it by this.' : 'What messages name it by.'}
        placeholder={pool?.slug ?? 'Made from the name'}
        disabled={isInUse}
        {...form.getInputProps('slug')}
      />
      <NumberField
        label="Warn when this many codes are left"
        placeholder="A tenth of them"
        min={0}
        {...form.getInputProps('warnWhenLeft')}
      />
    </EditorModal>
  );
}
