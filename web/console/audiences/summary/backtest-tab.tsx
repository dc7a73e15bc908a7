import { useSearchParam } from '../../ui/search-param.ts';
import { useAudience } from '../audience.ts';
import { Backtest } from '../backtest.tsx';

export default function BacktestTab() {
  const { id } = useAudience();
  const [inUrl, setAsOf] = useSearchParam('asOf');
  const time = Date.parse(inUrl ?? '');
  const asOf = Number.isNaN(time) ? null : new Date(time).toISOString();
  return <Backtest source={{ audience: id }} asOf={asOf} onRun={setAsOf} />;
}
