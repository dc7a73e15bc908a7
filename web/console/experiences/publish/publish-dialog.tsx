import { Alert, SimpleGrid } from '@mantine/core';
import { layoutOf } from '../../../tag/widgets/detail.ts';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { accountTimeZone } from '../../format/dates.ts';
import { ChoiceCards } from '../../forms/choice-cards.tsx';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { MomentInput } from '../../forms/moment-input.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { Loaded } from '../../ui/states.tsx';
import { savedDetail } from '../editor/values.ts';
import { hasBatonLayout } from '../editor/widget-checks.ts';
import type { Summary } from '../summary.ts';
import { Reach, ReachQuery } from './reach.tsx';
import { askInPlainWords, IS_VARIANT, PeersQuery, VariantChoice } from './variant-choice.tsx';

const Publish = graphql(`
  mutation Publish(
    $id: ID!, $startDate: DateTime, $endDate: DateTime, $recipients: Recipients!, $variant: Boolean
  ) {
    publishExperience(
      id: $id, startDate: $startDate, endDate: $endDate, recipients: $recipients, variant: $variant
    ) { id }
  }
`);

const RECIPIENTS = {
  BOTH: {
    label: 'Now and later',
    description: 'Those who qualify at the start, and anyone who does afterwards.',
  },
  CURRENT: {
    label: 'Only now',
    description: 'Those who qualify at the start, as for a newsletter.',
  },
  FUTURE: {
    label: 'Only later',
    description: 'Those who qualify after the start, as for a welcome mail.',
  },
};

function noteOn(mode: string, recipients: keyof typeof RECIPIENTS): string {
  if (mode === 'show')
    return 'can be shown it when they next visit, as can anyone who qualifies later.';
  if (mode === 'sync') return 'go on the list, which then follows who joins and leaves.';
  if (recipients === 'FUTURE') return 'qualify already, and will not be sent it.';
  return 'can be sent it. Caps, variants and higher priorities may make that fewer.';
}

export function PublishDialog({ experience, onClose }: { experience: Summary; onClose(): void }) {
  const { id, name, startDate, endDate, recipients, vehicle } = experience;
  const editor = useEditor({
    values: { startDate, endDate, recipients, variant: '' },
    save: (values) =>
      mutate(Publish, { id, ...values, variant: IS_VARIANT[values.variant] }).catch(
        askInPlainWords,
      ),
    onSaved: onClose,
    done: `“${name}” is published`,
  });
  const { form } = editor;
  const reach = useData(
    ReachQuery,
    { id, variant: IS_VARIANT[form.values.variant] },
    { keepPrevious: true },
  );
  const peers = useData(PeersQuery, { id }).data?.experience?.variantPeers ?? [];
  const detail = reach.data?.experience && savedDetail(reach.data.experience);
  const isBlankWidget =
    vehicle.mode === 'show' &&
    detail &&
    hasBatonLayout(detail) &&
    !layoutOf(vehicle.tactic, detail);

  return (
    <EditorModal
      editor={editor}
      title={`Publish “${name}”`}
      submitLabel="Publish"
      isReady={reach.isFetchedAfterMount || reach.isPlaceholderData}
      onClose={onClose}
    >
      <Loaded query={reach}>
        {(data) =>
          data.experience && (
            <Reach
              counts={data.experience.reach}
              note={noteOn(vehicle.mode, form.values.recipients)}
            />
          )
        }
      </Loaded>
      {isBlankWidget && (
        <Alert color="yellow">
          It has no headline or text, so visitors will see nothing until you add one.
        </Alert>
      )}
      {peers.length > 0 && <VariantChoice peers={peers} {...form.getInputProps('variant')} />}
      {vehicle.mode === 'send' && (
        <ChoiceCards
          label="Send it to"
          choices={RECIPIENTS}
          columns={3}
          {...form.getInputProps('recipients')}
        />
      )}
      <SimpleGrid cols={{ base: 1, sm: 2 }}>
        <MomentInput
          label="Start"
          description={`In ${accountTimeZone()} time. Leave it empty to start now.`}
          {...form.getInputProps('startDate')}
        />
        <MomentInput
          label="End"
          description="Leave it empty to keep going."
          {...form.getInputProps('endDate')}
        />
      </SimpleGrid>
    </EditorModal>
  );
}
