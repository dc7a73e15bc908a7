import { Anchor, Select, SimpleGrid, Text, TextInput } from '@mantine/core';
import { Link } from 'react-router';
import { optionsOf } from '../../format/words.ts';
import { NumberField } from '../../forms/number-field.tsx';
import { PersonalText } from '../../forms/personal-text.tsx';
import { Section } from '../../ui/section.tsx';
import { TACTICS } from '../summary.ts';
import { LeadFields } from './lead-fields.tsx';
import type { ExperienceForm } from './values.ts';
import { hasForm } from './widget-checks.ts';

const BUTTON_LABELS = {
  PRESENT_MESSAGE: 'No button',
  TARGET_URL: 'Learn more',
  CAPTURE_LEADS: 'Sign up',
  RECOMMEND_CONTENT: 'No button',
  SITE_GATE: 'Continue',
};

const STRATEGIES = optionsOf({
  personal: 'What suits each person',
  bestsellers: 'Bestsellers',
  boughtTogether: 'What goes with their cart or last order',
});

const ON_SUBMIT = { value: 'submit', label: 'Sending the form' };
const ON_CLICK = { value: 'click', label: 'A click' };
const NEVER = { value: 'never', label: 'Nothing on the widget itself' };

const USUAL_CONVERSIONS: Readonly<Record<string, string>> = {
  CAPTURE_LEADS: 'Sending it, unless the stage converts by an audience',
  TARGET_URL: 'A click, if the next step waits for one',
};

export function WidgetFields({ form }: { form: ExperienceForm }) {
  const { tactic } = form.values;
  const { headline, body, url, convertOn, strategy } = form.values.detail;
  // A link that is left from another kind still shows on the widget, so it stays within reach.
  const hasLink = tactic === 'TARGET_URL' || (url !== undefined && !hasForm(tactic));
  const detail = (key: string) => form.getInputProps(`detail.${key}`);

  return (
    <Section title="Content">
      <Select
        label="Kind of widget"
        description={tactic === 'SITE_GATE' && 'A gate covers the page until its form is sent.'}
        allowDeselect={false}
        data={optionsOf(TACTICS)}
        {...form.getInputProps('tactic')}
      />
      <PersonalText label="Headline" {...detail('headline')} />
      <PersonalText label="Text" rows={3} {...detail('body')} />
      {/\{\{/.test(`${headline} ${body}`) && (
        <Text size="xs" c="dimmed">
          A widget can fill in only the fields that are allowed under{' '}
          <Anchor
            component={Link}
            to="/settings/website"
            target="_blank"
            underline="always"
            inherit
          >
            Settings › Website
          </Anchor>
          . Others stay empty.
        </Text>
      )}
      {hasLink && (
        <TextInput label="Link" placeholder="https://example.com/sale" {...detail('url')} />
      )}
      {tactic === 'RECOMMEND_CONTENT' && (
        <SimpleGrid cols={{ base: 1, xs: 2 }}>
          <Select
            label="Which items"
            description="Never one that is bought or sold out."
            allowDeselect={false}
            data={STRATEGIES}
            value={String(strategy ?? 'personal')}
            onChange={(choice) => form.setFieldValue('detail.strategy', choice)}
          />
          <NumberField
            label="Number of items"
            description="Bestsellers fill up a short list."
            placeholder="4"
            min={1}
            max={12}
            isWhole
            {...detail('itemCount')}
          />
        </SimpleGrid>
      )}
      <SimpleGrid cols={2}>
        <TextInput label="Button" placeholder={BUTTON_LABELS[tactic]} {...detail('buttonLabel')} />
        {tactic !== 'SITE_GATE' && (
          <TextInput
            label="Button to decline"
            placeholder="No button"
            {...detail('dismissLabel')}
          />
        )}
      </SimpleGrid>
      {hasForm(tactic) && <LeadFields form={form} />}
      <Select
        label="What counts as a conversion"
        description="Someone who converts leaves the stage."
        placeholder={USUAL_CONVERSIONS[tactic] ?? NEVER.label}
        clearable
        data={[hasForm(tactic) ? ON_SUBMIT : ON_CLICK, NEVER]}
        {...detail('convertOn')}
        value={String(convertOn ?? '') || null}
        onChange={(outcome) => form.setFieldValue('detail.convertOn', outcome ?? '')}
      />
    </Section>
  );
}
