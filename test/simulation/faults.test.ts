// The simulation is worth only what it catches. Each test puts back a fault of release 0.1.
import { afterEach, expect, test, vi } from 'vitest';
import { Visitor } from '../../src/app/decisions/visitors.ts';
import * as standing from '../../src/domain/profile/standing.ts';
import * as refusals from '../../src/providers/smtp/refusals.ts';
import { simulate } from './simulate.ts';

const STEPS = 120;

afterEach(() => vi.restoreAllMocks());

test('it catches a server that believes what any browser says of a customer', async () => {
  vi.spyOn(standing, 'standingOf').mockReturnValue('VOUCHED');
  await expect(simulate(1, STEPS)).rejects.toThrow(/^Wrong (profile|mail)/);
});

test("it catches a server that shows a customer's page to a browser that names them", async () => {
  vi.spyOn(Visitor.prototype as any, 'seesAllOf').mockReturnValue(true);
  await expect(simulate(1, STEPS)).rejects.toThrow(/^Leak/);
});

test('it catches a server that takes a daily limit for dead mailboxes', {
  timeout: STEPS * 2_000,
}, async () => {
  vi.spyOn(refusals, 'culpritOf').mockReturnValue('mailbox');
  await expect(simulate(3, STEPS)).rejects.toThrow(/^Dropped/);
});
