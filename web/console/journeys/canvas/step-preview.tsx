import { Group, Modal, Text } from '@mantine/core';
import { useState } from 'react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { request } from '../../api/request.ts';
import type { Detail } from '../../experiences/editor/values.ts';
import {
  identityOf,
  PersonPicker,
  type PickedPerson,
} from '../../experiences/preview/person-picker.tsx';
import { Rendered } from '../../experiences/preview/rendered.tsx';
import { TestButton } from '../../experiences/preview/test-button.tsx';
import { useReturnFocus } from '../../forms/editor-modal.tsx';
import { providerOf, useIntegrations } from '../../integrations/providers.ts';
import { Can } from '../../session/roles.tsx';
import { Loaded } from '../../ui/states.tsx';
import type { StepOf } from '../draft/step.ts';
import { titleOf } from './step-words.ts';

const PreviewStep = graphql(`
  query PreviewJourneyStep($journey: ID!, $step: ID!, $identity: IdentityInput) {
    previewJourneyStep(journey: $journey, step: $step, identity: $identity) { content }
  }
`);

const TestStep = graphql(`
  mutation SendTestJourneyStep($journey: ID!, $step: ID!, $identity: IdentityInput, $to: String) {
    sendTestJourneyStep(journey: $journey, step: $step, identity: $identity, to: $to) { ok reply }
  }
`);

interface StepPreviewProps {
  journey: string;
  id: string;
  step: StepOf<'send'>;
  onClose(): void;
}

/** A saved message, as one person would get it. */
export function StepPreview({ journey, id, step, onClose }: StepPreviewProps) {
  const [person, setPerson] = useState<PickedPerson | null>(null);
  const variables = { journey, step: id, identity: identityOf(person) };
  const query = useData(PreviewStep, variables, { keepPrevious: true });
  const integrations = useIntegrations().data;
  const channel = (integrations && providerOf(integrations, step.provider)?.channel) ?? 'email';
  const send = async (to: string | null) =>
    (await request(TestStep, { ...variables, to })).sendTestJourneyStep;
  useReturnFocus();

  return (
    <Modal opened size={720} title={`Preview of “${titleOf(step)}”`} zIndex={190} onClose={onClose}>
      <Group gap="xs" mb="xs">
        <PersonPicker person={person} placeholder="Choose a person" onChange={setPerson} />
        <TestButton channel={channel} person={person} send={send} />
      </Group>
      <Can to="seePeople">
        <Text size="xs" c="dimmed" mb="xs">
          It is filled in from the person's fields, and their latest event that fits the trigger.
        </Text>
      </Can>
      <Loaded query={query}>
        {({ previewJourneyStep: { content } }) => (
          <Rendered
            channel={channel}
            tactic="PRESENT_MESSAGE"
            content={content as Detail}
            isPhone={false}
          />
        )}
      </Loaded>
    </Modal>
  );
}
