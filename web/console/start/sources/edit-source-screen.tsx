import { Alert, Button, Text, Textarea, TextInput } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useId, useState } from 'react';
import { useNavigate, useParams } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { messageOf } from '../../api/refusal.ts';
import { request } from '../../api/request.ts';
import { EditorForm } from '../../forms/editor-form.tsx';
import { NAME_NEEDED, needed, type Typed } from '../../forms/fields.ts';
import { NumberField } from '../../forms/number-field.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { useCan } from '../../session/roles.tsx';
import { Page } from '../../ui/page.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded, NotFound } from '../../ui/states.tsx';
import { ReadingChoices } from '../import/reading-choices.tsx';
import { TableMapping } from '../import/table-mapping.tsx';
import type { Choices, TablePreview } from '../import/upload.ts';
import { SOURCE_CRUMBS, SOURCES_PATH, type Source, SourceQuery } from './source.ts';

const PreviewSource = graphql(`
  query PreviewSource($input: PreviewSourceInput!) { previewSource(input: $input) }
`);
const CreateSource = graphql(`
  mutation CreateSource($input: CreateSourceInput!) { createSource(input: $input) { id } }
`);
const UpdateSource = graphql(`
  mutation UpdateSource($id: ID!, $input: UpdateSourceInput!, $version: Int) {
    updateSource(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

interface Trial {
  readonly name: string;
  readonly url: string;
  readonly query: string;
  /** Each press of the button asks the database again. */
  readonly presses: number;
}

export default function EditSourceScreen() {
  const { id } = useParams();
  const query = useData(SourceQuery, { id: id ?? '' }, { enabled: id !== undefined });
  const isAdmin = useCan('administer');

  return (
    <Page title={id ? 'Edit source' : 'Add a source'} crumbs={SOURCE_CRUMBS}>
      {!isAdmin && <Empty title="Only an admin can set up a source" />}
      {isAdmin && !id && <SourceForm />}
      {isAdmin && id && (
        <Loaded query={query}>
          {({ source }) => (source ? <SourceForm source={source} /> : <NotFound what="source" />)}
        </Loaded>
      )}
    </Page>
  );
}

function usePreview(source: Source | undefined, trial: Trial | undefined, mapping: Choices) {
  return useQuery({
    queryKey: ['source preview', useId(), trial, mapping],
    async queryFn() {
      const { name, url, query = '' } = trial ?? {};
      const input = { source: source?.id, name, url, query, mapping };
      return (await request(PreviewSource, { input })).previewSource as TablePreview;
    },
    enabled: trial !== undefined,
    placeholderData: keepPreviousData,
    // Each preview runs the query, so only a press or a changed choice asks for another.
    staleTime: 'static',
  });
}

function SourceForm({ source }: { source?: Source }) {
  const navigate = useNavigate();
  const [trial, setTrial] = useState<Trial>();
  const editor = useEditor({
    values: {
      name: source?.name ?? '',
      url: '',
      query: source?.query ?? '',
      mapping: (source?.mapping ?? {}) as Choices,
      everyMinutes: (source?.everyMinutes ?? 60) as Typed,
    },
    validate: { name: NAME_NEEDED, everyMinutes: needed('Say how often.') },
    async save({ url, everyMinutes, ...values }) {
      const input = { ...values, everyMinutes: Number(everyMinutes) };
      if (!source) return (await mutate(CreateSource, { input: { ...input, url } })).createSource;
      const { id, version } = source;
      const patch = { ...input, ...(url.trim() && { url }) };
      return (await mutate(UpdateSource, { id, version, input: patch })).updateSource;
    },
    onSaved: ({ id }) => navigate(`${SOURCES_PATH}/${id}`),
    done: 'Source saved',
  });
  const { form } = editor;
  const { name, url, query, mapping } = form.getValues();
  const { data: table, error, isFetching } = usePreview(source, trial, mapping);

  const isTested = trial?.url === url && trial.query === query;
  const isUntouched = !trial && url === '' && query === source?.query;
  const isReady = isUntouched || Boolean(isTested && !isFetching && !error && !table?.problem);
  const hint = isTested && !error ? 'Settle how it is read first.' : 'Test the query first.';
  const choices = {
    choices: mapping,
    onChange: (changes: Choices) => form.setFieldValue('mapping', { ...mapping, ...changes }),
  };

  return (
    <EditorForm
      editor={editor}
      needs="administer"
      isReady={isReady}
      submitLabel={source?.paused ? 'Save' : 'Save and read'}
      note={!isReady && !isFetching && <Text c="dimmed">{hint}</Text>}
    >
      <Section
        title="Database and query"
        description="The query can only read. Its rows set off no sends, and being read makes nobody active."
      >
        <TextInput label="Name" {...form.getInputProps('name')} />
        <TextInput
          label="URL"
          description={
            source
              ? `Leave it empty to keep the one for ${source.database}.`
              : 'Use a login that may only select. Its password is never shown again.'
          }
          placeholder="postgres://user:password@db.example.com:5432/shop"
          autoComplete="off"
          spellCheck={false}
          {...form.getInputProps('url')}
        />
        <Textarea
          label="Query"
          placeholder="SELECT id AS user_id, email, first_name, newsletter FROM customers"
          autosize
          minRows={4}
          spellCheck={false}
          styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
          {...form.getInputProps('query')}
        />
        <NumberField
          label="Read it every"
          unit="minutes"
          min={5}
          max={10_080}
          isWhole
          maw={220}
          {...form.getInputProps('everyMinutes')}
        />
        <Button
          variant="default"
          w="fit-content"
          loading={isFetching}
          disabled={query.trim() === '' || (!source && url.trim() === '')}
          onClick={() => setTrial({ name, url, query, presses: (trial?.presses ?? 0) + 1 })}
        >
          Test the query
        </Button>
        {error && (
          <Alert color="red" title="The query could not be read">
            {messageOf(error)}
          </Alert>
        )}
      </Section>
      {table && (
        <>
          <ReadingChoices tables={[table]} {...choices} />
          <TableMapping table={table} isSource {...choices} />
        </>
      )}
    </EditorForm>
  );
}
