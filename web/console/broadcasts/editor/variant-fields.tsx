import { Button } from '@mantine/core';
import { Plus } from 'lucide-react';
import { ContentFields } from '../../experiences/editor/message-fields.tsx';
import type { Provider } from '../../integrations/providers.ts';
import { useCan } from '../../session/roles.tsx';
import { confirm } from '../../ui/confirm.tsx';
import { Section } from '../../ui/section.tsx';
import { LETTERS } from '../broadcast.ts';
import { type BroadcastForm, byPosition, inOrder, type Variant } from './values.ts';

interface VariantFieldsProps {
  form: BroadcastForm;
  provider?: Provider;
  /** Whether their number is fixed. */
  isLocked: boolean;
  /** The user has turned to the variant at this position. */
  onEnter(index: number): void;
}

export function VariantFields({ form, provider, isLocked, onEnter }: VariantFieldsProps) {
  const variants = inOrder(form.values.variants);
  const mayChange = useCan('draft') && !isLocked;
  const isAlone = variants.length === 1;
  const set = (next: Variant[]) => form.setFieldValue('variants', byPosition(next));

  function add(): void {
    set([...variants, { detail: { ...variants.at(-1)?.detail } }]);
    onEnter(variants.length);
  }

  async function remove(index: number): Promise<void> {
    const title = `Remove variant ${LETTERS[index]}?`;
    const isSure = await confirm({ title, message: 'Its content goes with it.', action: 'Remove' });
    if (isSure) set(inOrder(form.getValues().variants).toSpliced(index, 1));
  }

  return (
    <>
      {LETTERS.slice(0, variants.length).map((letter, index) => (
        // biome-ignore lint/a11y/useSemanticElements: a fieldset would not shrink with the page
        <div
          key={letter}
          role="group"
          aria-label={`Variant ${letter}`}
          onFocus={() => onEnter(index)}
        >
          <Section
            title={isAlone ? 'Content' : `Variant ${letter}`}
            actions={
              mayChange &&
              !isAlone && (
                <Button variant="subtle" color="gray" size="xs" onClick={() => remove(index)}>
                  Remove
                </Button>
              )
            }
          >
            <ContentFields form={form} path={`variants.${index}.detail`} provider={provider} />
          </Section>
        </div>
      ))}
      {mayChange && variants.length < LETTERS.length && (
        <Button variant="default" leftSection={<Plus size={16} />} onClick={add}>
          Add a variant
        </Button>
      )}
    </>
  );
}
