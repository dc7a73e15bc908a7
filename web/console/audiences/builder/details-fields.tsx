import { SimpleGrid, Switch, Textarea, TextInput } from '@mantine/core';
import { hasPassed } from '../../api/now.ts';
import { badInput } from '../../api/refusal.ts';
import { accountTimeZone, formatDateTime } from '../../format/dates.ts';
import type { AnyForm } from '../../forms/fields.ts';
import { MomentInput } from '../../forms/moment-input.tsx';
import { confirm } from '../../ui/confirm.tsx';
import { Section } from '../../ui/section.tsx';
import type { Audience } from '../audience.ts';
import { GroupSelect } from '../group-select.tsx';

export function detailsValues(audience?: Audience) {
  return {
    name: audience?.name ?? '',
    description: audience?.description ?? '',
    groups: audience?.groups.map(({ id }) => id) ?? [],
    slug: audience?.slug ?? '',
    expiresAt: audience?.expiresAt ?? null,
    personalization: audience?.personalization ?? false,
  };
}

/** Other values pass through as they are. */
export function detailsInput<Values extends ReturnType<typeof detailsValues>>(values: Values) {
  const { description, slug, ...rest } = values;
  return { ...rest, description: description.trim() || null, slug: slug.trim() || undefined };
}

/** A date that has passed is more often a slip in the year than a wish to empty the audience. */
export async function questionPastExpiry(expiresAt: string | null, stored?: Audience) {
  if (!expiresAt || expiresAt === stored?.expiresAt || !(await hasPassed(expiresAt))) return;

  const isMeant = await confirm({
    title: 'Expire it now?',
    message: `${formatDateTime(expiresAt)} has passed. The audience is emptied at once, or as soon as nothing uses it.`,
    action: 'Expire it',
    cancel: 'Change the date',
  });
  if (!isMeant) throw badInput('expiresAt', 'This time has passed.');
}

export function NameFields({ form }: { form: AnyForm }) {
  return (
    <Section title="Details">
      <SimpleGrid cols={{ base: 1, sm: 2 }}>
        <TextInput label="Name" {...form.getInputProps('name')} />
        <GroupSelect placeholder="Optional" {...form.getInputProps('groups')} />
      </SimpleGrid>
      <Textarea
        label="Description"
        placeholder="Optional"
        autosize
        {...form.getInputProps('description')}
      />
    </Section>
  );
}

export function AccessFields({ form }: { form: AnyForm }) {
  return (
    <Section title="Access and expiry">
      <Switch
        label="Enable for personalization"
        description="Widgets on your website need this, and the site may then know who is in it. Leave it off for mail and exports."
        {...form.getInputProps('personalization', { type: 'checkbox' })}
      />
      <SimpleGrid cols={{ base: 1, sm: 2 }}>
        <TextInput
          label="Slug"
          placeholder="Made from the name"
          description="Its name in the API and on your website."
          {...form.getInputProps('slug')}
        />
        <MomentInput
          label="Expires after"
          description={`In ${accountTimeZone()}. It is then emptied, unless something still uses it.`}
          {...form.getInputProps('expiresAt')}
        />
      </SimpleGrid>
    </Section>
  );
}
