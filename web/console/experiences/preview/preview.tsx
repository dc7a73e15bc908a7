import { SegmentedControl } from '@mantine/core';
import { useState } from 'react';
import { withoutBlanks } from '../../forms/fields.ts';
import type { Integrations } from '../../integrations/providers.ts';
import { Section } from '../../ui/section.tsx';
import type { ExperienceValues } from '../editor/values.ts';
import type { Experience } from '../experience.ts';
import { PreviewFrame } from './preview-frame.tsx';

export function Preview({
  values,
}: {
  values: ExperienceValues;
  integrations: Integrations;
  experience?: Experience;
}) {
  const [device, setDevice] = useState('Computer');
  const detail = withoutBlanks(values.detail);
  return (
    <Section
      title="Preview"
      flush
      actions={
        <SegmentedControl
          size="xs"
          aria-label="Device"
          data={['Computer', 'Phone']}
          value={device}
          onChange={setDevice}
        />
      }
    >
      <PreviewFrame
        screenWidth={device === 'Phone' ? 375 : 800}
        message={
          values.mode === 'show'
            ? { kind: 'widget', tactic: values.tactic, detail }
            : { kind: 'mail', ...detail }
        }
      />
    </Section>
  );
}
