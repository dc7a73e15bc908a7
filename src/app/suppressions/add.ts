// Adds to the list as an import of passive events, so that nobody looks active and nothing is sent.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { boundedList } from '../../domain/catalog/input.ts';
import { holderOf } from '../../domain/identity/graph.ts';
import { checkAddress } from '../../domain/profile/edit.ts';
import { consentOf, currentIdentifier } from '../../domain/profile/profile.ts';
import { EVENT_OF, isBounce } from '../../domain/suppression/reasons.ts';
import type { Finding, SuppressionReport, Wanted } from '../../domain/suppression/report.ts';
import { suppressionsUnder } from '../../domain/suppression/suppression.ts';
import { readSuppressions } from '../../files/suppressions.ts';
import { Workspace } from '../../files/workspace.ts';
import type { Caller } from '../access/permissions.ts';
import { collectBulk } from '../collection/bulk.ts';
import { receive, type Upload } from '../collection/file-upload.ts';
import type { ImportDeps } from '../collection/imports.ts';
import type { Reads } from '../services.ts';
import { spelled } from './list.ts';

type Deps = ImportDeps & Reads<'runner'>;
type Findings = () => AsyncIterable<Finding> | Iterable<Finding>;

const ADDRESSES_MAX = 1_000;
const LINES_SHOWN = 5;
const ROWS_A_TURN = 500;

export function suppressAddresses(app: Deps, caller: Caller, typed: readonly string[]) {
  app.authorize(caller, 'edit');
  const wanted = boundedList('addresses', typed, ADDRESSES_MAX).map((each, index): Finding => {
    const address = checkAddress(each, `addresses.${index}`);
    return { address, reason: 'MANUAL', line: index + 1 };
  });
  return add(app, caller, 'addresses suppressed by hand', () => wanted, false);
}

export async function importSuppressions(
  app: Deps,
  caller: Caller,
  upload: Upload,
  dryRun: boolean,
) {
  app.authorize(caller, 'edit');
  const workspace = new Workspace(app.limits.fileBytes);
  try {
    const file = await receive(app, upload, workspace);
    const findings = await readSuppressions(file, app.catalog.settings.timeZone, workspace);
    return await add(app, caller, `suppressions from ${upload.name}`, findings, dryRun);
  } finally {
    await workspace.close();
  }
}

/** Everything is read once before anything is stored, so a file that is refused changes nothing. */
async function add(app: Deps, caller: Caller, name: string, findings: Findings, dryRun: boolean) {
  await app.models.runner.caughtUp();
  const planned = new Sifter(app);
  for await (const _ of planned.eventsOf(findings));
  if (dryRun || planned.report.added === 0) return planned.report;

  const sifter = new Sifter(app);
  // As a provider's report, it vouches for nobody.
  const options = { name, trigger: false, source: 'suppressions', fromProvider: true } as const;
  const { rejectedCount, rejected } = await collectBulk(
    app,
    caller,
    sifter.eventsOf(findings),
    options,
  );

  const { added, leftOut } = sifter.report;
  const refused = rejected
    .slice(0, 1)
    .map(({ reason }) => ({ reason, count: rejectedCount, lines: [] }));
  return { ...sifter.report, added: added - rejectedCount, leftOut: [...leftOut, ...refused] };
}

/** Tells what would change the list from what would not, and counts both. */
class Sifter {
  readonly report: SuppressionReport = { added: 0, undated: 0, alreadyListed: 0, leftOut: [] };
  private readonly seen = new Set<string>();

  constructor(private readonly app: Deps) {}

  async *eventsOf(findings: Findings): AsyncIterable<object> {
    let read = 0;
    for await (const finding of findings()) {
      if (++read % ROWS_A_TURN === 0) await nextTurn();
      const verdict = 'leftOut' in finding ? finding.leftOut : this.judge(finding);
      if (typeof verdict === 'string') this.leaveOut(verdict, finding.line);
      else if (verdict) yield verdict;
    }
  }

  /** Its event, or why it is left out, or nothing if it is listed already. */
  private judge({ address, reason, at: stated }: Wanted): object | string | undefined {
    const { app, report, seen } = this;
    const { people } = app.models.profiles;
    const email = spelled(app, address);
    const key = app.keyOf('email', email);
    const at = stated !== undefined && stated <= app.clock.now() ? stated : undefined;

    const listed = suppressionsUnder(people, key).find(
      (each) => isBounce(each.reason) === isBounce(reason),
    );
    const repeat = [email, reason, at].join(' ');
    if (seen.has(repeat) || (listed && (at ?? listed.at) <= listed.at)) {
      report.alreadyListed += 1;
      return undefined;
    }

    const holder = holderOf(people, key);
    if (!holder && people.link(key)?.erasedAt !== undefined) {
      return 'Erased, and so not stored again';
    }
    const record = holder ? consentOf(holder) : {};
    const lifted = record[isBounce(reason) ? 'email.reopened' : 'email.lifted'] ?? -Infinity;
    if (at !== undefined && (at < (record['email.granted'] ?? at) || at <= lifted)) {
      return 'Agreed to mail again, or was lifted, after that time';
    }

    seen.add(repeat);
    report.added += 1;
    if (at === undefined) report.undated += 1;
    const event = { ...EVENT_OF[reason], passive: true, email, timestamp: at };

    // Naming a former address later than the one in use would put it back in use.
    const inUse = holder && currentIdentifier(holder, 'email');
    if (!inUse || inUse.key === key) return event;
    if (!isBounce(reason)) return { ...event, email: inUse.value };
    return { ...event, timestamp: Math.min(at ?? Infinity, inUse.lastSeen - 1) };
  }

  private leaveOut(reason: string, line: number): void {
    const { leftOut } = this.report;
    const known = leftOut.find((each) => each.reason === reason);
    const group = known ?? { reason, count: 0, lines: [] };
    if (!known) leftOut.push(group);
    if (++group.count <= LINES_SHOWN) group.lines.push(line);
  }
}
