import { useNavigate, useSearchParams } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { Page } from '../../ui/page.tsx';
import { Loaded } from '../../ui/states.tsx';
import { crumbsAbove, ExperienceQuery } from '../experience.ts';
import { useStages } from '../stage-select.tsx';
import { EXPERIENCE_CHECKS, ExperienceEditor } from './experience-editor.tsx';
import { createInput, type ExperienceValues, experienceValues, formPath } from './values.ts';

const CreateExperience = graphql(`
  mutation CreateExperience($input: CreateExperienceInput!) { createExperience(input: $input) { id } }
`);

/** `?stage=ID` chooses the stage, and `?copy=ID` starts from another experience. */
export default function NewExperienceScreen() {
  const [search] = useSearchParams();
  const copy = search.get('copy');
  const original = useData(ExperienceQuery, { id: copy ?? '' }, { enabled: copy !== null });

  if (copy === null)
    return <NewExperience values={{ ...experienceValues(), stage: search.get('stage') }} />;
  return (
    <Loaded query={original}>
      {({ experience }) => (
        <NewExperience
          values={{
            ...experienceValues(experience),
            name: experience ? `${experience.name} (copy)` : '',
          }}
        />
      )}
    </Loaded>
  );
}

function NewExperience({ values }: { values: ExperienceValues }) {
  const navigate = useNavigate();
  const stage = useStages().find(({ id }) => id === values.stage);
  const editor = useEditor({
    values,
    validate: EXPERIENCE_CHECKS,
    pathOf: formPath,
    save: (typed) => mutate(CreateExperience, { input: createInput(typed) }),
    onSaved: ({ createExperience }) =>
      navigate(`/experiences/${createExperience.id}`, { replace: true }),
    done: 'Draft saved',
  });

  return (
    <Page
      title="New experience"
      crumbs={crumbsAbove(stage)}
      description="It starts as a draft, and reaches nobody until you publish it."
    >
      <ExperienceEditor editor={editor} />
    </Page>
  );
}
