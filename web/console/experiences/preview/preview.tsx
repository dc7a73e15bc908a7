import { Alert, Box, SegmentedControl } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { ListChecks } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { messageOf } from '../../api/refusal.ts';
import { withoutBlanks } from '../../forms/fields.ts';
import { type Integrations, providerOf } from '../../integrations/providers.ts';
import { Section } from '../../ui/section.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import type { Detail, ExperienceValues } from '../editor/values.ts';
import { identityOf, PersonPicker, type PickedPerson } from './person-picker.tsx';
import { Rendered } from './rendered.tsx';
import { ExperienceTestButton, type Testable } from './test-button.tsx';

const PreviewContent = graphql(`
  query PreviewContent($vehicle: VehicleInput!, $identity: IdentityInput, $data: JSON) {
    previewContent(vehicle: $vehicle, identity: $identity, data: $data)
  }
`);

const DEVICES = ['Computer', 'Phone'];

interface PreviewProps {
  values: Pick<ExperienceValues, 'provider' | 'detail'> & {
    mode: string;
    tactic?: ExperienceValues['tactic'];
  };
  integrations: Integrations;
  /** What a test sends. Absent while it is new. */
  saved?: Testable;
  /** A call's data, which makes it a transactional message. */
  data?: object;
  /** Above what is shown. */
  children?: ReactNode;
}

/** The server fills in the content as it would for a real person, before it is saved. */
export function Preview({ values, integrations, saved, data, children }: PreviewProps) {
  const { provider, mode, tactic = 'PRESENT_MESSAGE', detail } = values;
  const { name, channel = 'web' } = providerOf(integrations, provider) ?? {};
  const [device, setDevice] = useState('Computer');
  const [person, setPerson] = useState<PickedPerson | null>(null);

  const [typed] = useDebouncedValue(
    JSON.stringify({ vehicle: { provider, tactic, detail: withoutBlanks(detail) }, data }),
    200,
  );
  const query = useData(
    PreviewContent,
    { ...JSON.parse(typed), identity: identityOf(person) },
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
      {mode === 'send' && saved && (
        <ExperienceTestButton experience={saved} person={person} data={data} />
      )}
    </>
  );
  return (
    <Section title="Preview" actions={controls} flush>
      {children}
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
