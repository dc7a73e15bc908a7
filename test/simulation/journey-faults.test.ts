// Each test breaks the journeys' engine in one way, and a story must notice.
import { expect, test, vi } from 'vitest';
import { JOURNEY_ORIGIN } from '../../src/app/journeys/origin.ts';
import * as admission from '../../src/domain/journey/run/admission.ts';
import * as decider from '../../src/domain/journey/run/decide.ts';
import * as sending from '../../src/domain/journey/run/sending.ts';
import { RunTable } from '../../src/projections/journeys/run-table.ts';
import { simulate } from './simulate.ts';

const story = (seed: number) => simulate(seed, 100, { theme: 'journeys' });

test('it catches a step that is taken twice', async () => {
  vi.spyOn(RunTable.prototype, 'replace').mockReturnValueOnce();
  await expect(story(103)).rejects.toThrow(/^Repeated/);
});

test('it catches a step whose message is never queued', async () => {
  vi.spyOn(sending, 'sendOfProgress').mockReturnValue(undefined);
  await expect(story(103)).rejects.toThrow(/^Lost or repeated: the message/);
});

test('it catches a timer that never rings', async () => {
  vi.spyOn(decider, 'nextDueAt').mockReturnValue(Number.POSITIVE_INFINITY);
  await expect(story(103)).rejects.toThrow(/^(Stuck|Lost: a run)/);
});

test('it catches a merge that keeps both runs of a key', async () => {
  vi.spyOn(admission, 'supersession').mockReturnValue(undefined);
  await expect(story(103)).rejects.toThrow(/^Two open runs/);
});

test('it catches a message that leaves after its run has ended', async () => {
  const { reasonToSkip } = JOURNEY_ORIGIN;
  vi.spyOn(JOURNEY_ORIGIN, 'reasonToSkip').mockImplementation((send, recipient) => {
    const skip = reasonToSkip(send, recipient);
    return skip?.code === 'CANCELLED' ? undefined : skip;
  });
  await expect(story(112)).rejects.toThrow(/^Late mail/);
});

test('it catches counts that drift from the log', async () => {
  vi.spyOn(RunTable.prototype as any, 'count').mockReturnValueOnce(undefined);
  await expect(story(103)).rejects.toThrow(/^Wrong counts/);
});
