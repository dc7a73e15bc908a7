import { useOutletContext } from 'react-router';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { useEditor } from '../../forms/use-editor.ts';
import type { Experience } from '../experience.ts';
import { ExperienceSummary, standingOf } from '../summary.ts';
import { EXPERIENCE_CHECKS, ExperienceEditor } from './experience-editor.tsx';
import { experienceValues, formPath, updateInput } from './values.ts';

const UpdateExperience = graphql(
  `
  mutation UpdateExperience($id: ID!, $input: UpdateExperienceInput!, $version: Int!) {
    updateExperience(id: $id, input: $input, expectedVersion: $version) { ...ExperienceSummary }
  }
`,
  [ExperienceSummary],
);

export default function EditExperience() {
  const experience = useOutletContext<Experience>();
  const { id, version } = experience;
  const editor = useEditor({
    values: experienceValues(experience),
    validate: EXPERIENCE_CHECKS,
    pathOf: formPath,
    save: (values) =>
      mutate(UpdateExperience, { id, version, input: updateInput(values, experience) }),
    done: ({ updateExperience }) =>
      standingOf(updateExperience) === 'Live'
        ? 'Saved. People get the new version from now on.'
        : 'Saved',
  });

  return <ExperienceEditor editor={editor} experience={experience} />;
}
