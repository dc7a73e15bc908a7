import { eventsOfType } from '../decisions/support.ts';

export const web = (tactic: string, detail: object) => ({
  vehicle: { provider: 'web', tactic, detail },
});

export async function publish(
  baton,
  name: string,
  detail = {},
  tactic = 'PRESENT_MESSAGE',
  more = {},
) {
  const input = { name, ...web(tactic, { headline: name, ...detail }), ...more };
  const id = await baton.createExperience(input);
  await baton.publish(id);
  return id;
}

/** Its deliveries and conversions as the API gives them, and its outcomes as the log has them. */
export async function metricsOf(baton, id: string) {
  const { candidates } = await baton.graphql(
    '{ candidates { experience { id } metrics { impressions conversions } } }',
  );
  const recorded = await eventsOfType(baton, 'OutcomeRecorded');
  return {
    ...candidates.find(({ experience }) => experience.id === id)?.metrics,
    outcomes: recorded
      .filter(({ data }) => data.experienceId === id)
      .map(({ data }) => data.outcome),
  };
}
