import { Fieldset, SimpleGrid, Stack, Text } from '@mantine/core';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { useRelease } from '../../approvals/use-release.tsx';
import { WarningDetail, Warnings } from '../../campaigns/warnings.tsx';
import { CouponShortages } from '../../coupons/shortages.tsx';
import { accountTimeZone, formatDateTime } from '../../format/dates.ts';
import { ChoiceCards } from '../../forms/choice-cards.tsx';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { MomentInput } from '../../forms/moment-input.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { ConnectionAlert } from '../../integrations/connections/connection-status.tsx';
import { MailCheck, ReviewedChecks } from '../../mail/checks.tsx';
import { Loaded } from '../../ui/states.tsx';
import { ExperienceSummary, type Summary, standingOf } from '../summary.ts';
import { askAboutPastDates } from './past-dates.ts';
import { Reach, ReachQuery } from './reach.tsx';
import { askInPlainWords, IS_VARIANT, PeersQuery, VariantChoice } from './variant-choice.tsx';

const Publish = graphql(
  `
  mutation Publish(
    $id: ID!, $startDate: DateTime, $endDate: DateTime, $recipients: Recipients!, $variant: Boolean
  ) {
    publishExperience(
      id: $id, startDate: $startDate, endDate: $endDate, recipients: $recipients, variant: $variant
    ) { ...ExperienceSummary }
  }
`,
  [ExperienceSummary],
);

const PublishWarnings = graphql(
  `
  query PublishWarnings($id: ID!, $startDate: DateTime, $endDate: DateTime, $recipients: Recipients) {
    experience(id: $id) {
      warnings(startDate: $startDate, endDate: $endDate, recipients: $recipients) { ...WarningDetail }
      mailChecks { ...MailCheck }
    }
  }
`,
  [WarningDetail, MailCheck],
);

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

function outcomeOf(published: Summary): string {
  const standing = standingOf(published);
  if (standing === 'Scheduled') return `starts ${formatDateTime(published.startDate ?? '')}`;
  if (standing === 'Ended') return 'has ended, and reaches nobody';
  if (standing === 'Reaches nobody') return 'is published, but reaches nobody';
  if (standing === 'Failing' || standing === 'Paused') return 'is published, but is held up';
  return 'is published';
}

const choiceOf = (variant: boolean | null) =>
  Object.keys(IS_VARIANT).find((choice) => IS_VARIANT[choice] === variant) ?? '';

export function PublishDialog({ experience, onClose }: { experience: Summary; onClose(): void }) {
  const { id, name, startDate, endDate, recipients, vehicle } = experience;
  const release = useRelease('EXPERIENCE', id);
  const asked = release?.asked;
  const editor = useEditor({
    values: asked
      ? { ...asked, recipients: asked.recipients ?? recipients, variant: choiceOf(asked.variant) }
      : { startDate, endDate, recipients, variant: '' },
    async save(values) {
      await askAboutPastDates(values, experience);
      const planned = { ...values, variant: IS_VARIANT[values.variant] };
      const saving = release ? release.save(planned) : mutate(Publish, { id, ...planned });
      return saving.catch(askInPlainWords);
    },
    onSaved: onClose,
    done:
      release?.done ?? ((result) => `“${name}” ${result && outcomeOf(result.publishExperience)}`),
  });
  const { form } = editor;
  const reach = useData(
    ReachQuery,
    { id, variant: IS_VARIANT[form.values.variant] },
    { keepPrevious: true },
  );
  const peers = useData(PeersQuery, { id }).data?.experience?.variantPeers ?? [];
  const { variant: _, ...planned } = form.values;
  const outlook = useData(PublishWarnings, { id, ...planned }, { keepPrevious: true });

  return (
    <EditorModal
      editor={editor}
      title={`Publish “${name}”`}
      submitLabel={release?.submitLabel ?? 'Publish'}
      isReady={
        release?.isReady !== false &&
        [reach, outlook].every((each) => each.isFetchedAfterMount || each.isPlaceholderData)
      }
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
      <Warnings warnings={outlook.data?.experience?.warnings ?? []} />
      <CouponShortages shortages={reach.data?.experience?.reach.couponShortages ?? []} />
      <ReviewedChecks
        checks={outlook.data?.experience?.mailChecks ?? []}
        editor={{ to: `/experiences/${id}`, path: 'detail' }}
        onLeave={onClose}
      />
      <ConnectionAlert id={vehicle.connection?.id} />
      {asked && (
        <Text c="dimmed">
          It is published as was asked. For anything else, decline it with a note.
        </Text>
      )}
      <Fieldset variant="unstyled" disabled={asked !== undefined} miw={0}>
        <Stack>
          {peers.length > 0 && <VariantChoice peers={peers} {...form.getInputProps('variant')} />}
          {vehicle.mode === 'send' && (
            <ChoiceCards
              label="Send it to"
              choices={RECIPIENTS}
              columns={3}
              disabled={asked !== undefined}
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
        </Stack>
      </Fieldset>
      {release?.fields}
    </EditorModal>
  );
}
