import { Anchor, SimpleGrid, TextInput } from '@mantine/core';
import { useState } from 'react';
import { Link, useNavigate } from 'react-router';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { Refusal } from '../../api/refusal.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { ADDED_CHECKS } from './added-fields.tsx';
import { PersonFields } from './person-fields.tsx';
import { changedProfile, type PersonValues, pathOf, valuesOf } from './values.ts';

const CreateProfile = graphql(`
  mutation CreateProfile($input: CreateProfileInput!) { createProfile(input: $input) { id } }
`);

const BLANK = valuesOf();

export function AddPersonDialog({ onClose }: { onClose(): void }) {
  const navigate = useNavigate();
  const [knownId, setKnownId] = useState<string>();

  async function save(values: PersonValues) {
    const { email, userId } = values;
    const input = {
      email: email.trim(),
      userId: userId.trim(),
      profile: changedProfile(values, BLANK),
    };
    setKnownId(undefined);
    try {
      return (await mutate(CreateProfile, { input })).createProfile;
    } catch (error) {
      if (error instanceof Refusal && error.facts.code === 'CONFLICT') setKnownId(error.facts.id);
      throw error;
    }
  }

  const editor = useEditor({
    values: BLANK,
    validate: {
      email: (email, { userId }) =>
        (email + userId).trim() === '' ? 'Give an address, a customer number, or both.' : null,
      added: ADDED_CHECKS,
    },
    save,
    pathOf: (field): string => pathOf(field, editor.form.getValues()),
    done: 'Added.',
    onSaved: ({ id }) => navigate(`/people/${id}`),
  });

  return (
    <EditorModal
      title="Add a person"
      editor={editor}
      submitLabel="Add"
      note="They join the audiences that they fit, and get those audiences' messages."
      onClose={onClose}
    >
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        <TextInput
          type="email"
          label="Email"
          autoComplete="off"
          data-autofocus
          {...editor.form.getInputProps('email')}
        />
        <TextInput label="Customer number" {...editor.form.getInputProps('userId')} />
      </SimpleGrid>
      {knownId && (
        <Anchor component={Link} to={`/people/${knownId}`}>
          Open the person who has it
        </Anchor>
      )}
      <PersonFields form={editor.form} />
    </EditorModal>
  );
}
