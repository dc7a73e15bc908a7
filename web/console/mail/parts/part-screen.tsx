import { Button, TextInput } from '@mantine/core';
import { useId, useMemo, useState } from 'react';
import { Link, useNavigate, useParams, useSearchParams } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import type { Detail } from '../../experiences/editor/values.ts';
import { EditorNotices } from '../../forms/editor-form.tsx';
import { NAME_NEEDED } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { LockedIfLive } from '../../session/in-effect.tsx';
import { useCan } from '../../session/roles.tsx';
import { Page } from '../../ui/page.tsx';
import { Loaded, NotFound } from '../../ui/states.tsx';
import MailEditor from '../editor/mail-editor.tsx';
import {
  CreatePart,
  PART_NOUNS,
  PARTS_PATH,
  type Part,
  type PartKind,
  PartsQuery,
} from './part.ts';

const UpdatePart = graphql(`
  mutation UpdateMailPart($id: ID!, $input: UpdateMailPartInput!, $version: Int!) {
    updateMailPart(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

const FIRST_BLOCKS = {
  LAYOUT: [{ type: 'logo' }, { type: 'content' }, { type: 'footer' }],
  SNIPPET: [],
};

/** A new one takes `?kind=SNIPPET`, or `?copy=ID`. */
export default function PartScreen() {
  const { id } = useParams();
  const [search] = useSearchParams();

  return (
    <Loaded query={useData(PartsQuery)}>
      {({ mailParts }) => {
        const part = mailParts.nodes.find((each) => each.id === (id ?? search.get('copy')));
        if (id && !part) return <NotFound what="layout or snippet" />;
        const kind = part?.kind ?? (search.get('kind') === 'SNIPPET' ? 'SNIPPET' : 'LAYOUT');
        return (
          <LockedIfLive id={id}>
            <PartEditor key={id} kind={kind} {...(id ? { part } : { original: part })} />
          </LockedIfLive>
        );
      }}
    </Loaded>
  );
}

interface PartEditorProps {
  kind: PartKind;
  /** Absent while it is new. */
  part?: Part;
  original?: Part;
}

function PartEditor({ kind, part, original }: PartEditorProps) {
  const navigate = useNavigate();
  const mayEdit = useCan('draft');
  const formId = useId();
  const title = part?.name ?? `New ${PART_NOUNS[kind]}`;

  const [first] = useState({
    name: original ? `${original.name} (copy)` : '',
    blocks: original?.blocks ?? FIRST_BLOCKS[kind],
  });
  const editor = useEditor({
    values: part ? { name: part.name, blocks: part.blocks } : first,
    validate: { name: NAME_NEEDED },
    save: (input): Promise<unknown> =>
      part
        ? mutate(UpdatePart, { id: part.id, version: part.version, input })
        : mutate(CreatePart, { input: { ...input, kind } }),
    onSaved: () => navigate(PARTS_PATH),
    done: part ? 'Saved. Mails that use it have the new version from now on.' : 'Saved',
  });
  const { form } = editor;
  const detail = useMemo(() => ({ blocks: form.values.blocks }), [form.values.blocks]);

  const name = (
    <form
      id={formId}
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        void editor.submit(event.currentTarget);
      }}
    >
      <TextInput
        aria-label="Name"
        placeholder="Give it a name"
        w={240}
        disabled={!mayEdit}
        {...form.getInputProps('name')}
      />
    </form>
  );
  const actions = (
    <>
      <Button component={Link} to={PARTS_PATH} variant="default">
        {mayEdit ? 'Cancel' : 'Close'}
      </Button>
      {mayEdit && (
        <Button type="submit" form={formId} loading={editor.isSaving} disabled={editor.hasClash}>
          Save and close
        </Button>
      )}
    </>
  );
  const update = (change: (detail: Detail) => Detail) =>
    form.setFieldValue('blocks', change({ blocks: form.getValues().blocks }).blocks);

  return (
    <Page title={title}>
      <MailEditor
        title={kind === 'LAYOUT' ? 'Layout' : 'Snippet'}
        part={kind}
        detail={detail}
        update={update}
        mayEdit={mayEdit}
        name={name}
        actions={actions}
        notices={<EditorNotices editor={editor} />}
      />
    </Page>
  );
}
