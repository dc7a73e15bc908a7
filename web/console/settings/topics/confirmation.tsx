import { Alert, Button, Text } from '@mantine/core';
import { Link, useNavigate } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { useCan } from '../../session/roles.tsx';
import { useAction } from '../../ui/action.ts';
import { Section } from '../../ui/section.tsx';

const ConfirmationMail = graphql(`
  query ConfirmationMail { confirmationMail { problem experience { id } } settings { optInChannels } }
`);

const PrepareMail = graphql(`
  mutation PrepareConfirmationMail { prepareConfirmationMail { experience { id } } }
`);

/** Shows only when a sign-up could not be confirmed. */
export function ConfirmationAlert() {
  const problem = useData(ConfirmationMail).data?.confirmationMail.problem;
  if (!problem) return null;
  return (
    <Alert color="yellow" role="note">
      {problem} Until then, a sign-up that has to be confirmed waits, for up to 72 hours.
    </Alert>
  );
}

export function ConfirmationSection() {
  const navigate = useNavigate();
  const canEdit = useCan('edit');
  const { confirmationMail, settings } = useData(ConfirmationMail).data ?? {};
  const { run, isBusy } = useAction(async () => {
    const { experience } = (await mutate(PrepareMail, {})).prepareConfirmationMail;
    await navigate(`/transactional/${experience?.id}`);
  });
  const id = confirmationMail?.experience?.id;

  return (
    <Section
      title="Confirmation mail"
      description="It goes to someone who ticks a box after opting out, or where a yes is required. Only its button subscribes them."
      actions={
        id ? (
          <Button variant="default" component={Link} to={`/transactional/${id}`}>
            Open the mail
          </Button>
        ) : (
          canEdit &&
          confirmationMail?.problem === null && (
            <Button variant="default" loading={isBusy} onClick={() => run()}>
              Open the mail
            </Button>
          )
        )
      }
    >
      <ConfirmationAlert />
      {settings && (
        <Text>
          {settings.optInChannels.includes('email')
            ? 'Double opt-in is on: email needs an opt-in, so every sign-up from a form is confirmed.'
            : 'Double opt-in is off. To confirm every sign-up, tick Email under General › Opt-in.'}
        </Text>
      )}
    </Section>
  );
}
