import { useOutletContext } from 'react-router';
import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { experienceValues, formPath, updateInput } from '../experiences/editor/values.ts';
import type { Experience } from '../experiences/experience.ts';
import { NAME_NEEDED } from '../forms/fields.ts';
import { useEditor } from '../forms/use-editor.ts';
import { useIntegrations } from '../integrations/providers.ts';
import { Loaded } from '../ui/states.tsx';
import { CallSnippet } from './call-snippet.tsx';
import { MessageEditor } from './message-editor.tsx';
import { useSampleData } from './sample-data.ts';

const UpdateTransactional = graphql(`
  mutation UpdateTransactional($id: ID!, $input: UpdateExperienceInput!, $version: Int!) {
    updateExperience(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

const CONFIRMATION_DATA = { confirmUrl: 'https://example.com/confirm' };

export default function EditMessage() {
  const message = useOutletContext<Experience>();
  const { id, slug, version, isConfirmation } = message;
  const sample = useSampleData(id, isConfirmation ? CONFIRMATION_DATA : undefined);
  const editor = useEditor({
    values: experienceValues(message),
    validate: { name: NAME_NEEDED },
    pathOf: formPath,
    save(values) {
      const { name, description, vehicle } = updateInput(values, message);
      return mutate(UpdateTransactional, { id, version, input: { name, description, vehicle } });
    },
    done: 'Saved. People get the new version from now on.',
  });

  return (
    <Loaded query={useIntegrations()}>
      {(integrations) => (
        <>
          <MessageEditor
            editor={editor}
            integrations={integrations}
            sample={sample}
            message={message}
          />
          {!isConfirmation && <CallSnippet slug={slug} data={sample.data} />}
        </>
      )}
    </Loaded>
  );
}
