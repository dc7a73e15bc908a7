import {
  Anchor,
  Button,
  CloseButton,
  Group,
  Input,
  SegmentedControl,
  Select,
  Slider,
  Text,
  TextInput,
} from '@mantine/core';
import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Block, BlockOf } from '../../../../src/domain/mail/block.ts';
import { RECOMMENDATIONS_MAX } from '../../../../src/domain/recommendation/wanted.ts';
import { PoolSelect } from '../../coupons/pool-select.tsx';
import { optionsOf } from '../../format/words.ts';
import { PersonalText } from '../../forms/personal-text.tsx';
import { SOURCE_NAMES, STRATEGY_NAMES } from '../block-words.ts';
import { PartSelect } from '../parts/part-select.tsx';
import { PictureField } from '../pictures/picture-field.tsx';
import { withColumnCount } from './blocks.ts';
import { LinkFields, withScheme } from './link-fields.tsx';
import { RichText } from './rich-text.tsx';

const SOCIAL_LINKS_MAX = 10;

interface BlockFieldsProps<Of = Block> {
  block: Of;
  set(settings: object): void;
}

/** The settings of a block's own type. */
export function BlockFields({ block, set }: BlockFieldsProps) {
  const bind = (key: string) => ({
    value: String((block as Record<string, unknown>)[key] ?? ''),
    onChange: (value: string | null) => set({ [key]: value ?? '' }),
  });
  const alignment = (
    <Choice
      label="Alignment"
      labels={{ left: 'Left', center: 'Centre', right: 'Right' }}
      {...bind('align')}
    />
  );

  switch (block.type) {
    case 'heading':
      return (
        <>
          <PersonalText label="Heading" rows={2} {...bind('text')} />
          <Choice
            label="Size"
            labels={{ 1: 'Large', 2: 'Medium', 3: 'Small' }}
            value={String(block.level)}
            onChange={(level) => set({ level: Number(level) })}
          />
          {alignment}
        </>
      );
    case 'text':
      return (
        <>
          <RichText {...bind('html')} />
          {alignment}
        </>
      );
    case 'picture':
      return (
        <>
          <PictureField label="Picture" {...bind('image')} />
          <PersonalText
            label="Alt text"
            description="It is read aloud, and shown where pictures are turned off."
            {...bind('alt')}
          />
          <LinkFields url={block.url} untracked={block.untracked} onChange={set} />
          <Amount
            label="Width"
            unit="%"
            min={10}
            max={100}
            value={block.widthPercent}
            onChange={(widthPercent) => set({ widthPercent })}
          />
          {alignment}
        </>
      );
    case 'button':
      return (
        <>
          <PersonalText label="Label" placeholder="Shop now" {...bind('label')} />
          <LinkFields url={block.url} untracked={block.untracked} onChange={set} />
          {alignment}
        </>
      );
    case 'columns':
      return (
        <>
          <Choice
            label="Columns"
            labels={{ 2: 'Two', 3: 'Three' }}
            value={String(block.columns.length)}
            onChange={(count) => set({ columns: withColumnCount(block.columns, Number(count)) })}
          />
          <Hint>
            Drag blocks into a column, or choose a block's place in its settings. On a phone,
            columns come under each other.
          </Hint>
        </>
      );
    case 'spacer':
      return (
        <Amount
          label="Height"
          unit=" px"
          min={4}
          max={200}
          value={block.height}
          onChange={(height) => set({ height })}
        />
      );
    case 'social':
      return (
        <>
          <SocialLinks block={block} set={set} />
          {alignment}
        </>
      );
    case 'html':
      return <PersonalText label="HTML" rows={16} isCode {...bind('html')} />;
    case 'coupon':
      return (
        <>
          <PoolSelect label="Coupon pool" descriptionProps={{ mt: 8 }} {...bind('pool')} />
          <PersonalText
            label="Caption"
            placeholder="10% off your next order"
            {...bind('caption')}
          />
          <Hint>Each person gets a code of their own. A preview uses none up.</Hint>
        </>
      );
    case 'products':
      return (
        <>
          <Select
            label="Which products"
            allowDeselect={false}
            data={optionsOf(STRATEGY_NAMES)}
            {...bind('strategy')}
          />
          <Amount
            label="How many"
            min={1}
            max={RECOMMENDATIONS_MAX}
            value={block.count}
            onChange={(count) => set({ count })}
          />
          <PersonalText
            label="Heading"
            description="It is left out too if there is nothing to recommend."
            {...bind('heading')}
          />
        </>
      );
    case 'lines':
      return (
        <>
          <Select
            label="Lines of"
            allowDeselect={false}
            data={optionsOf(SOURCE_NAMES)}
            {...bind('source')}
          />
          <PersonalText
            label="Label of the total"
            description="Leave it empty to show no total."
            {...bind('totalLabel')}
          />
          <PersonalText
            label="Link on each line"
            placeholder="Write a review"
            description="With one, each line leads to its product in place of showing its amount."
            {...bind('linkLabel')}
          />
        </>
      );
    case 'logo':
      return (
        <>
          {alignment}
          <Hint>
            It shows the logo of <BrandLink />, or else its name.
          </Hint>
        </>
      );
    case 'footer':
      return (
        <>
          <PersonalText
            label="Text"
            rows={3}
            placeholder="Why they get this mail"
            {...bind('text')}
          />
          <PersonalText label="Link to unsubscribe" {...bind('unsubscribeLabel')} />
          <PersonalText
            label="Link to view it in a browser"
            description="Leave it empty to show none."
            {...bind('viewLabel')}
          />
          <PersonalText
            label="Link to choose topics"
            description="It shows once there are topics. Leave it empty to show none."
            {...bind('preferencesLabel')}
          />
          <Hint>
            The name and address are those of <BrandLink />. Only marketing mail has the links.
          </Hint>
        </>
      );
    case 'snippet':
      return (
        <PartSelect
          kind="SNIPPET"
          label="Snippet"
          placeholder="Choose one"
          allowDeselect={false}
          description="A change to it reaches every mail that uses it."
          {...bind('snippet')}
          value={block.snippet || null}
        />
      );
    case 'content':
      return <Hint>Each mail that uses this layout has its own blocks here.</Hint>;
    case 'divider':
      return null;
  }
}

export function BrandLink() {
  return (
    <Anchor component={Link} to="/settings/brand" target="_blank" underline="always">
      your brand
    </Anchor>
  );
}

export function Hint({ children }: { children: ReactNode }) {
  return (
    <Text size="xs" c="dimmed">
      {children}
    </Text>
  );
}

interface ChoiceProps {
  label: string;
  labels: Readonly<Record<string, string>>;
  value: string;
  onChange(value: string): void;
}

function Choice({ label, labels, ...props }: ChoiceProps) {
  return (
    <Input.Wrapper label={label} labelElement="div">
      <SegmentedControl
        aria-label={label}
        size="xs"
        fullWidth
        data={optionsOf(labels)}
        {...props}
      />
    </Input.Wrapper>
  );
}

interface AmountProps {
  label: string;
  unit?: string;
  min: number;
  max: number;
  value: number;
  onChange(value: number): void;
}

function Amount({ label, unit = '', ...props }: AmountProps) {
  return (
    <div>
      <Group justify="space-between">
        <Input.Label labelElement="div">{label}</Input.Label>
        <Text c="dimmed">{`${props.value}${unit}`}</Text>
      </Group>
      <Slider thumbLabel={label} label={null} {...props} />
    </div>
  );
}

function SocialLinks({ block: { links }, set }: BlockFieldsProps<BlockOf<'social'>>) {
  return (
    <>
      {links.map((link, index) => {
        const change = (part: object) => set({ links: links.with(index, { ...link, ...part }) });
        return (
          // biome-ignore lint/suspicious/noArrayIndexKey: a link has only its place.
          <Group key={index} gap={6} wrap="nowrap">
            <TextInput
              aria-label={`Name of link ${index + 1}`}
              placeholder="Name"
              w={105}
              value={link.label}
              onChange={({ target }) => change({ label: target.value })}
            />
            <TextInput
              aria-label={`Address of link ${index + 1}`}
              placeholder="https://"
              flex={1}
              value={link.url}
              onChange={({ target }) => change({ url: target.value })}
              onBlur={() => change({ url: withScheme(link.url) })}
            />
            <CloseButton
              aria-label={`Remove link ${index + 1}`}
              onClick={() => set({ links: links.toSpliced(index, 1) })}
            />
          </Group>
        );
      })}
      {links.length < SOCIAL_LINKS_MAX && (
        <Button
          variant="default"
          size="xs"
          w="fit-content"
          leftSection={<Plus size={14} />}
          onClick={() => set({ links: [...links, { label: '', url: '' }] })}
        >
          Add a link
        </Button>
      )}
    </>
  );
}
