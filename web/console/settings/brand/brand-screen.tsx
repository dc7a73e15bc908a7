import { ColorInput, Select, SimpleGrid, Textarea, TextInput } from '@mantine/core';
import { type Brand, FONTS, type Font } from '../../../../src/domain/mail/brand.ts';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { BesidePreview } from '../../experiences/preview/beside-preview.tsx';
import { PreviewFrame } from '../../experiences/preview/preview-frame.tsx';
import { humanize } from '../../format/words.ts';
import { EditorForm } from '../../forms/editor-form.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { PictureField } from '../../mail/pictures/picture-field.tsx';
import { Section } from '../../ui/section.tsx';
import { Loaded } from '../../ui/states.tsx';
import { UpdateSettings } from '../settings.ts';
import { SettingsPage } from '../settings-page.tsx';
import { sampleOf } from './sample.ts';

const BrandQuery = graphql(`
  query Brand {
    settings {
      version
      brand { name logo url color backgroundColor textColor font postalAddress }
    }
  }
`);

const COLORS = { color: 'Buttons and links', textColor: 'Text', backgroundColor: 'Background' };
const COLOR_KEYS = Object.keys(COLORS) as (keyof typeof COLORS)[];
const FONT_CHOICES = Object.keys(FONTS).map((value) => ({ value, label: humanize(value) }));

export default function BrandScreen() {
  return (
    <SettingsPage
      title="Brand"
      description="How every mail of blocks looks. A change reaches every mail that has not left yet."
    >
      <Loaded query={useData(BrandQuery)}>{({ settings }) => <BrandForm {...settings} />}</Loaded>
    </SettingsPage>
  );
}

function BrandForm({ brand, version }: { brand: Brand; version: number }) {
  const { name, logo, url, postalAddress } = brand;
  const editor = useEditor({
    values: {
      ...brand,
      name: name ?? '',
      logo: logo ?? '',
      url: url ?? '',
      postalAddress: postalAddress ?? '',
    },
    pathOf: (field) => field.replace(/^brand\./, ''),
    save: (typed) => mutate(UpdateSettings, { version, input: { brand: typed } }),
    done: 'Brand saved',
  });
  const { form } = editor;

  // While a colour is half typed, the sample has the saved one.
  const shown = { ...form.values };
  for (const key of COLOR_KEYS) if (!/^#[\da-f]{6}$/i.test(shown[key])) shown[key] = brand[key];

  const sample = (
    <Section
      title="Sample"
      description="A colour that could not be read on its background is replaced by one that can."
      flush
    >
      <PreviewFrame
        screenWidth={600}
        height={420}
        message={{ kind: 'mail', html: sampleOf(shown) }}
      />
    </Section>
  );
  return (
    <BesidePreview preview={sample}>
      <EditorForm editor={editor} needs="administer">
        <Section title="Who you are">
          <SimpleGrid cols={2}>
            <TextInput label="Name" {...form.getInputProps('name')} />
            <TextInput
              label="Website"
              placeholder="https://"
              description="The logo leads there."
              {...form.getInputProps('url')}
            />
          </SimpleGrid>
          <PictureField label="Logo" {...form.getInputProps('logo')} value={form.values.logo} />
          <Textarea
            label="Postal address"
            description="It stands in each footer. In many countries, marketing mail must have one."
            rows={2}
            {...form.getInputProps('postalAddress')}
          />
        </Section>
        <Section title="Look">
          <SimpleGrid cols={3}>
            {COLOR_KEYS.map((key) => (
              <ColorInput
                key={key}
                label={COLORS[key]}
                withEyeDropper={false}
                {...form.getInputProps(key)}
              />
            ))}
          </SimpleGrid>
          <Select
            label="Font"
            description="Mail programs have these, so none has to be downloaded."
            allowDeselect={false}
            data={FONT_CHOICES}
            renderOption={({ option }) => (
              <span style={{ fontFamily: FONTS[option.value as Font] }}>{option.label}</span>
            )}
            {...form.getInputProps('font')}
          />
        </Section>
      </EditorForm>
    </BesidePreview>
  );
}
