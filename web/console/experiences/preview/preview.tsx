import { Alert, Box, SegmentedControl } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { ListChecks } from 'lucide-react';
import { useState } from 'react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { messageOf } from '../../api/refusal.ts';
import { withoutBlanks } from '../../forms/fields.ts';
import { type Integrations, providerOf } from '../../integrations/providers.ts';
import { Section } from '../../ui/section.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import type { Detail, ExperienceValues } from '../editor/values.ts';
import type { Experience } from '../experience.ts';
import { identityOf, PersonPicker, type PickedPerson } from './person-picker.tsx';
import { Rendered } from './rendered.tsx';
import { TestButton } from './test-button.tsx';

const PreviewContent = graphql(`
  query PreviewContent($vehicle: VehicleInput!, $identity: IdentityInput) {
    previewContent(vehicle: $vehicle, identity: $identity)
  }
`);

const DEVICES = ['Computer', 'Phone'];

interface PreviewProps {
  values: ExperienceValues;
  integrations: Integrations;
  experience?: Experience;
}

/** The server fills in the content as it would for a real person, before it is saved. */
export function Preview({ values, integrations, experience }: PreviewProps) {
  const { provider, mode, tactic, detail } = values;
  const { name, channel = 'web' } = providerOf(integrations, provider) ?? {};
  const [device, setDevice] = useState('Computer');
  const [person, setPerson] = useState<PickedPerson | null>(null);

  const [vehicle] = useDebouncedValue(
    JSON.stringify({ provider, tactic, detail: withoutBlanks(detail) }),
    200,
  );
  const query = useData(
    PreviewContent,
    { vehicle: JSON.parse(vehicle), identity: identityOf(person) },
    { enabled: mode !== 'sync', keepPrevious: true },
  );
  // While a template is half typed, the last content that worked stays in view.
  const [content, setContent] = useState<Detail>();
  if (query.data && query.data.previewContent !== content)
    setContent(query.data.previewContent as Detail);

  if (mode === 'sync') {
    return (
      <Section title="Preview">
        <Empty icon={ListChecks} title={`The content lives in ${name}`}>
          Baton keeps a list there equal to the people who qualify.
        </Empty>
      </Section>
    );
  }

  const controls = (
    <>
      <PersonPicker person={person} onChange={setPerson} />
      {(channel === 'web' || channel === 'email') && (
        <SegmentedControl
          size="xs"
          aria-label="Device"
          data={DEVICES}
          value={device}
          onChange={setDevice}
        />
      )}
      {mode === 'send' && experience && <TestButton experience={experience} person={person} />}
    </>
  );
  return (
    <Section title="Preview" actions={controls} flush>
      {query.error && (
        <Alert color="yellow" mx="lg" role="status">
          {messageOf(query.error)}
        </Alert>
      )}
      <Box style={{ borderTop: '1px solid var(--baton-line)' }}>
        {content ? (
          <Rendered
            channel={channel}
            tactic={tactic}
            content={content}
            isPhone={device === 'Phone'}
          />
        ) : (
          query.isPending && <Loading />
        )}
      </Box>
    </Section>
  );
}
