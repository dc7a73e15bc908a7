// How often lift reports a win to someone who looks every day, with and without a true effect.
// Arguments: [runs]
import { simulateLift } from './support/simulations.ts';

const runs = Number(process.argv[2] ?? 5_000);

const CASES: [holdoutRate: number, servedRate: number, holdoutShare: number][] = [
  [0.005, 0.005, 0.05],
  [0.03, 0.03, 0.1],
  [0.3, 0.3, 0.5],
  [0.03, 0.033, 0.1],
  [0.03, 0.039, 0.1],
];

const percent = (share: number) => Number((100 * share).toFixed(1));

console.log(`${runs} campaigns of 1,000 people a day for 90 days`);
console.table(
  CASES.map(([holdoutRate, servedRate, holdoutShare]) => {
    const experiment = { holdoutRate, servedRate, holdoutShare, peopleEachDay: 1_000, days: 90 };
    const { better, worse, missed } = simulateLift(experiment, runs);
    return {
      'holdout rate %': percent(holdoutRate),
      'served rate %': percent(servedRate),
      'held out %': percent(holdoutShare),
      'ever better %': percent(better),
      'ever worse %': percent(worse),
      'interval ever missed %': percent(missed),
    };
  }),
);
