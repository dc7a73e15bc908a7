import { Select, type SelectProps } from '@mantine/core';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';

const StageChoices = graphql(`
  query StageChoices {
    campaigns(first: 1000) { nodes { id name stages { id name experiences { id name vehicle { mode } } } } }
  }
`);

/** Every stage, with its campaign. */
export function useStages() {
  const campaigns = useData(StageChoices).data?.campaigns.nodes ?? [];
  return campaigns.flatMap((campaign) => campaign.stages.map((stage) => ({ ...stage, campaign })));
}

export function StageSelect(props: SelectProps) {
  const data = useStages().map(({ id, name, campaign }) => ({
    value: id,
    label: `${campaign.name} › ${name}`,
  }));
  return (
    <Select
      label="Campaign and stage"
      placeholder="None"
      searchable
      clearable
      data={data}
      {...props}
    />
  );
}
