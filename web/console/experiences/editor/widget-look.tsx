import { ColorInput, Select, SimpleGrid, TextInput } from '@mantine/core';
import type { WidgetDetail } from '../../../tag/widgets/detail.ts';
import { optionsOf } from '../../format/words.ts';
import type { AnyForm } from '../../forms/fields.ts';
import { Section } from '../../ui/section.tsx';
import { hasBatonLayout } from './widget-checks.ts';

const LAYOUTS = {
  modal: 'Pop-up',
  slideout: 'Slide-out',
  bar: 'Bar',
  inline: 'Inside the page',
  custom: 'Shown by your own code',
};

const GATE_LAYOUTS = { modal: LAYOUTS.modal, custom: LAYOUTS.custom };

/** The default first. */
const POSITIONS: Record<string, Record<string, string>> = {
  slideout: { 'bottom-right': 'Bottom right', 'bottom-left': 'Bottom left' },
  bar: { bottom: 'Bottom', top: 'Top' },
};

const COLORS = {
  accent: 'Button colour',
  accentText: 'Button text colour',
  background: 'Background colour',
  text: 'Text colour',
};

export function WidgetLook({ form }: { form: AnyForm }) {
  const widget = form.values.detail as WidgetDetail;
  const { position, image } = widget;
  const isGate = form.values.tactic === 'SITE_GATE';
  const chosen = isGate ? 'modal' : (widget.layout ?? 'modal');
  const layout = hasBatonLayout(widget) ? chosen : 'custom';
  const positions = optionsOf(POSITIONS[layout] ?? {});
  const detail = (key: string) => form.getInputProps(`detail.${key}`);

  return (
    <Section title="Look">
      <SimpleGrid cols={2}>
        <Select
          label="Layout"
          allowDeselect={false}
          data={optionsOf(isGate ? GATE_LAYOUTS : LAYOUTS)}
          value={layout}
          onChange={(value) =>
            form.setFieldValue('detail', {
              ...form.values.detail,
              layout: value,
              position: undefined,
            })
          }
        />
        {positions.length > 0 && (
          <Select
            label="Position"
            allowDeselect={false}
            data={positions}
            {...detail('position')}
            value={position ?? positions[0]?.value}
          />
        )}
        {layout === 'inline' && (
          <TextInput
            label="Place in the page"
            placeholder="#offers"
            description="A CSS selector."
            {...detail('selector')}
          />
        )}
      </SimpleGrid>
      {layout !== 'bar' && (
        <SimpleGrid cols={image ? 2 : 1}>
          <TextInput
            label="Picture"
            placeholder="https://example.com/picture.jpg"
            {...detail('image')}
          />
          {image && <TextInput label="What the picture shows" {...detail('imageAlt')} />}
        </SimpleGrid>
      )}
      <SimpleGrid cols={2}>
        {Object.entries(COLORS).map(([key, label]) => (
          <ColorInput
            key={key}
            label={label}
            placeholder="Your site's default"
            withEyeDropper={false}
            fixOnBlur={false}
            {...detail(`theme.${key}`)}
          />
        ))}
      </SimpleGrid>
    </Section>
  );
}
