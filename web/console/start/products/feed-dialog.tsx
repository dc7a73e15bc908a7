import { TextInput } from '@mantine/core';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED, needed, type Typed } from '../../forms/fields.ts';
import { NumberField } from '../../forms/number-field.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import type { Feed } from './feed.ts';

const CreateFeed = graphql(`
  mutation CreateFeed($input: CreateProductFeedInput!) { createProductFeed(input: $input) { id } }
`);

const UpdateFeed = graphql(`
  mutation UpdateFeed($id: ID!, $input: UpdateProductFeedInput!, $version: Int) {
    updateProductFeed(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

export function FeedDialog({ feed, onClose }: { feed?: Feed; onClose(): void }) {
  const editor = useEditor({
    values: { name: feed?.name ?? '', url: '', everyHours: (feed?.everyHours ?? 6) as Typed },
    validate: {
      name: NAME_NEEDED,
      ...(!feed && { url: needed('Say where the file is.') }),
      everyHours: (hours) => (hours === '' ? 'Say how often.' : null),
    },
    async save({ name, url, everyHours }) {
      const input = { name, everyHours: Number(everyHours) };
      if (!feed) await mutate(CreateFeed, { input: { ...input, url } });
      else {
        const { id, version } = feed;
        await mutate(UpdateFeed, { id, version, input: { ...input, ...(url.trim() && { url }) } });
      }
    },
    onSaved: onClose,
    done: 'Feed saved',
  });
  const { form } = editor;

  return (
    <EditorModal editor={editor} title={feed ? 'Edit feed' : 'Add a feed'} onClose={onClose}>
      <TextInput label="Name" data-autofocus {...form.getInputProps('name')} />
      <TextInput
        label="URL"
        description={
          feed
            ? `Leave it empty to keep the one at ${feed.site}.`
            : 'A Google Merchant feed, or a CSV or Excel file. It may hold a password, so only its host is shown again.'
        }
        placeholder="https://shop.example/products.xml"
        autoComplete="off"
        {...form.getInputProps('url')}
      />
      <NumberField
        label="Read it every"
        unit="hours"
        min={1}
        max={168}
        isWhole
        {...form.getInputProps('everyHours')}
      />
    </EditorModal>
  );
}
