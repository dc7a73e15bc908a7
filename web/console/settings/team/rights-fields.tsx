import { Checkbox } from '@mantine/core';
import type { Schema } from '../../api/graphql.ts';
import { type Choice, ChoiceCards } from '../../forms/choice-cards.tsx';
import type { AnyForm } from '../../forms/fields.ts';
import { canBeGivenPersonalData } from '../../session/roles.tsx';

interface Rights {
  readonly role: Schema<'Role'>;
  readonly personalData: boolean;
}

/** The box counts only for a role that shows it. */
export function withRights<Values extends Rights>(values: Values) {
  return {
    ...values,
    personalData: canBeGivenPersonalData(values.role) ? values.personalData : null,
  };
}

export function RightsFields({
  form,
  roles,
}: {
  form: AnyForm;
  roles: Readonly<Record<string, Choice>>;
}) {
  return (
    <>
      <ChoiceCards label="Role" choices={roles} columns={1} {...form.getInputProps('role')} />
      {canBeGivenPersonalData(form.values.role) && (
        <Checkbox
          label="May see and download personal data"
          description="The profiles, addresses and messages of single people. Each download is in History."
          {...form.getInputProps('personalData', { type: 'checkbox' })}
        />
      )}
    </>
  );
}
