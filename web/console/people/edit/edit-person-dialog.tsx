import { TextInput } from '@mantine/core';
import { useState } from 'react';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { badInput, Refusal } from '../../api/refusal.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { confirm } from '../../ui/confirm.tsx';
import { nameOf } from '../../ui/person-cell.tsx';
import { choicesOf, reasonFor } from '../profile/consent.tsx';
import { ADDED_CHECKS } from './added-fields.tsx';
import { confirmMerge, findHolder } from './confirm-merge.tsx';
import { PersonFields } from './person-fields.tsx';
import { changedProfile, type Editable, type PersonValues, pathOf, valuesOf } from './values.ts';

export const UpdateProfile = graphql(`
  mutation UpdateProfile($identity: IdentityInput!, $input: UpdateProfileInput!) {
    updateProfile(identity: $identity, input: $input) { id }
  }
`);

/** Asks about each of these channels that the person opted out of, and answers with the others. */
async function confirmLiftedOptOuts(person: Editable, allowed: readonly string[]) {
  const lifted = choicesOf(person).filter(
    ({ channel, stated }) => stated === false && allowed.includes(channel),
  );
  for (const before of lifted) {
    const isSure = await confirm({
      title: `Allow ${before.isTopic ? `“${before.name}”` : before.channel} again?`,
      message: `${reasonFor(before)}. Allow it only if they have asked for that. Their timeline will show that you did.`,
      action: 'They asked for it',
    });
    if (!isSure) throw badInput('consent', 'Nothing was saved.');
  }
  return allowed.filter((channel) => lifted.every((each) => each.channel !== channel));
}

export function EditPersonDialog({ person, onClose }: { person: Editable; onClose(): void }) {
  const [before] = useState(() => valuesOf(person));
  const identity = { key: 'id', value: person.id };

  async function save(values: PersonValues) {
    const allowed = Object.keys(values.consent).filter(
      (channel) => values.consent[channel] === 'yes' && before.consent[channel] !== 'yes',
    );
    const unasked = await confirmLiftedOptOuts(person, allowed);
    const email = values.email.trim();
    const input = {
      email: email === before.email ? null : email,
      profile: changedProfile(values, before),
    };

    try {
      await mutate(UpdateProfile, { identity, input });
    } catch (error) {
      const mergeWith =
        error instanceof Refusal && error.facts.code === 'CONFLICT' && error.facts.id;
      const holder = mergeWith && (await findHolder(mergeWith));
      const untouched = values.fields.filter(({ name }) => !Object.hasOwn(input.profile, name));
      if (!holder || !(await confirmMerge({ name: nameOf(person), email, untouched, holder }))) {
        throw error;
      }
      await confirmLiftedOptOuts(holder, unasked);
      await mutate(UpdateProfile, { identity, input: { ...input, mergeWith } });
    }
  }

  const editor = useEditor({
    values: before,
    validate: {
      email: (email) =>
        before.email && email.trim() === ''
          ? 'An address can be replaced, but not removed. To stop mail, change their consent.'
          : null,
      added: ADDED_CHECKS,
    },
    save,
    pathOf: (field): string => pathOf(field, editor.form.getValues()),
    done: 'Saved.',
    onSaved: onClose,
  });

  return (
    <EditorModal title={`Edit ${nameOf(person)}`} editor={editor} onClose={onClose}>
      <TextInput
        type="email"
        label="Email"
        description={before.email && 'A new address replaces this one. History and opt-outs stay.'}
        autoComplete="off"
        data-autofocus
        {...editor.form.getInputProps('email')}
      />
      <PersonFields form={editor.form} person={person} />
    </EditorModal>
  );
}
