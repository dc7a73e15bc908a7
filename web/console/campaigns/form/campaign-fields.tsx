import { SimpleGrid, Textarea, TextInput } from '@mantine/core';
import { AudienceSelect } from '../../forms/audience-select.tsx';
import { CapFields, capInput, capValues } from '../../forms/cap-fields.tsx';
import { ChoiceCards } from '../../forms/choice-cards.tsx';
import { FieldGroup } from '../../forms/field-group.tsx';
import { type AnyForm, NAME_NEEDED, needed, type Typed } from '../../forms/fields.ts';
import { NumberField } from '../../forms/number-field.tsx';
import { Section } from '../../ui/section.tsx';
import { type Campaign, PROGRESSIONS } from '../campaign.ts';

export function campaignValues(campaign?: Campaign) {
  return {
    name: campaign?.name ?? '',
    description: campaign?.description ?? '',
    audience: campaign?.audience?.id ?? null,
    goal: campaign?.goal?.id ?? null,
    progression: campaign?.progression ?? 'EXIT_ON_CONVERSION',
    holdoutPercent: (campaign?.holdoutPercent ?? 0) as Typed,
    cap: capValues(campaign?.cap),
  };
}

export function campaignInput(values: ReturnType<typeof campaignValues>) {
  return {
    ...values,
    audience: values.audience ?? '',
    holdoutPercent: Number(values.holdoutPercent),
    cap: capInput(values.cap),
  };
}

export const CAMPAIGN_CHECKS = {
  name: NAME_NEEDED,
  audience: needed('Choose who the campaign is for.'),
};

export function CampaignBasics({ form, campaign }: { form: AnyForm; campaign?: Campaign }) {
  return (
    <Section title="What and who">
      <TextInput label="Name" {...form.getInputProps('name')} />
      <Textarea
        label="Description"
        placeholder="Optional"
        rows={2}
        {...form.getInputProps('description')}
      />
      <SimpleGrid cols={{ base: 1, sm: 2 }}>
        <AudienceSelect
          label="Audience"
          placeholder="Choose an audience"
          description="Nobody outside it is reached."
          current={campaign?.audience}
          {...form.getInputProps('audience')}
        />
        <AudienceSelect
          label="Goal"
          placeholder="None"
          description="Someone who joins this audience has converted, and leaves."
          clearable
          current={campaign?.goal}
          {...form.getInputProps('goal')}
        />
      </SimpleGrid>
      <ChoiceCards
        label="How people move through it"
        choices={PROGRESSIONS}
        {...form.getInputProps('progression')}
      />
    </Section>
  );
}

export function CampaignLimits({ form }: { form: AnyForm }) {
  return (
    <Section title="Holdout and frequency">
      <NumberField
        label="Holdout"
        description="This share of people gets nothing, so that Results can show what the campaign adds."
        unit="%"
        min={0}
        max={100}
        styles={{ wrapper: { width: 100 } }}
        {...form.getInputProps('holdoutPercent')}
      />
      <FieldGroup
        label="Frequency cap"
        description="For one person, across all of its experiences."
      >
        <CapFields form={form} path="cap" />
      </FieldGroup>
    </Section>
  );
}
