import { useState } from 'react';
import { useNavigate, useSearchParams } from 'react-router';
import { mutate, useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { firstRoute } from '../experiences/editor/channel-fields.tsx';
import { createInput, experienceValues, formPath } from '../experiences/editor/values.ts';
import { type Experience, ExperienceQuery } from '../experiences/experience.ts';
import { NAME_NEEDED } from '../forms/fields.ts';
import { useEditor } from '../forms/use-editor.ts';
import { type Integrations, useIntegrations } from '../integrations/providers.ts';
import { Page } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { TRANSACTIONAL_CRUMB } from './actions.ts';
import { MessageEditor } from './message-editor.tsx';
import { useSampleData } from './sample-data.ts';

const CreateTransactional = graphql(`
  mutation CreateTransactional($input: CreateTransactionalInput!) {
    createTransactional(input: $input) { id }
  }
`);

/** `?copy=ID` starts from another message. */
export default function NewMessageScreen() {
  const copy = useSearchParams()[0].get('copy');
  const original = useData(ExperienceQuery, { id: copy ?? '' }, { enabled: copy !== null });

  return (
    <Page
      title="New transactional message"
      crumbs={[TRANSACTIONAL_CRUMB]}
      description="Only a call from your server sends it. It has no unsubscribe link, and is not tracked."
    >
      <Loaded query={useIntegrations()}>
        {(integrations) =>
          copy === null ? (
            <NewMessage integrations={integrations} />
          ) : (
            <Loaded query={original}>
              {({ experience }) => <NewMessage integrations={integrations} original={experience} />}
            </Loaded>
          )
        }
      </Loaded>
    </Page>
  );
}

interface NewMessageProps {
  integrations: Integrations;
  original?: Experience | null;
}

function NewMessage({ integrations, original }: NewMessageProps) {
  const navigate = useNavigate();
  const sample = useSampleData(original?.id);
  const [values] = useState(
    original
      ? { ...experienceValues(original), name: `${original.name} (copy)` }
      : { ...experienceValues(), ...firstRoute(integrations), detail: {} },
  );
  const editor = useEditor({
    values,
    validate: { name: NAME_NEEDED },
    pathOf: formPath,
    save(typed) {
      const { name, description, vehicle } = createInput(typed);
      return mutate(CreateTransactional, { input: { name, description, vehicle } });
    },
    onSaved({ createTransactional: { id } }) {
      sample.keepFor(id);
      void navigate(`/transactional/${id}`, { replace: true });
    },
    done: 'Created. Calls can send it from now on.',
  });

  return <MessageEditor editor={editor} integrations={integrations} sample={sample} />;
}
