// The regret of Thompson sampling over 20,000 decisions, beside simpler policies.
// Arguments: [seeds]
import { percentile } from './support/measure.ts';
import { POLICIES, simulateBandit, type World } from './support/simulations.ts';

const seeds = Number(process.argv[2] ?? 100);
const RATES = [0.02, 0.03, 0.05];

const WORLDS: Record<string, World> = {
  'Rates of 2%, 3% and 5%': [RATES],
  'Two kinds of people, with opposite tastes': [RATES, RATES.toReversed()],
  'Eight kinds of people, with the same taste': Array(8).fill(RATES),
};

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const percent = (share: number) => Number((100 * share).toFixed(1));

for (const [title, world] of Object.entries(WORLDS)) {
  const rows = Object.entries(POLICIES).map(([name, policy]) => {
    const runs = Array.from({ length: seeds }, (_, seed) =>
      simulateBandit(world, policy, seed + 1),
    );
    const shares = runs.map(({ lateBestShare }) => lateBestShare);
    const row = {
      regret: Math.round(mean(runs.map(({ regret }) => regret))),
      'best, % of last 5,000': percent(mean(shares)),
      'in the worst run': percent(percentile(shares, 0)),
    };
    return [name, row];
  });
  console.log(`${title}: the mean of ${seeds} seeds`);
  console.table(Object.fromEntries(rows));
}
