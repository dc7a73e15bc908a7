import { once } from 'node:events';
import shared from '@eventstore/db-client/generated/shared_pb.js';
import streams from '@eventstore/db-client/generated/streams_pb.js';
import { Metadata, status } from '@grpc/grpc-js';
import type { Log, LogRecord, Proposed } from './log.ts';

const { AppendResp, ReadResp } = streams;
const BACKWARDS = 1;
const SEARCH_WINDOW = 32;

const nameOf = (identifier) => Buffer.from(identifier.getStreamName_asU8()).toString();
const identify = (name: string) => new shared.StreamIdentifier().setStreamName(Buffer.from(name));
const at = (message, position: number | bigint) =>
  message.setCommitPosition(String(position)).setPreparePosition(String(position));

/** The server names a failure in the `exception` trailer, which the client turns into a class. */
export function failure(code: status, trailers: Record<string, string>) {
  const metadata = new Metadata();
  for (const [key, value] of Object.entries(trailers)) metadata.set(key, value);
  return { code, details: trailers.exception, metadata };
}

function eventResponse(record: LogRecord) {
  const event = at(new ReadResp.ReadEvent.RecordedEvent(), record.position)
    .setId(new shared.UUID().setString(record.id))
    .setStreamIdentifier(identify(record.stream))
    .setStreamRevision(String(record.revision))
    .setData(record.data)
    .setCustomMetadata(record.metadata);
  event.getMetadataMap().set('type', record.type).set('content-type', 'application/json');

  return new ReadResp().setEvent(new ReadResp.ReadEvent().setEvent(event));
}

function proposed(request): Proposed {
  const message = request.getProposedMessage();
  return {
    id: message.getId().getString(),
    type: message.getMetadataMap().get('type'),
    data: message.getData_asU8(),
    metadata: message.getCustomMetadata_asU8(),
  };
}

/** Answers an append whose messages have all arrived. Throws a gRPC failure if it is too large. */
export function append(log: Log, [header, ...requests], maxAppendSize: number) {
  const options = header.getOptions();
  const stream = nameOf(options.getStreamIdentifier());
  const events = requests.map(proposed);

  const size = events.reduce((sum, { data, metadata }) => sum + data.length + metadata.length, 0);
  if (size > maxAppendSize) {
    throw failure(status.INVALID_ARGUMENT, {
      exception: 'maximum-append-size-exceeded',
      'maximum-append-size': String(maxAppendSize),
    });
  }

  const expected = options.hasNoStream() ? -1 : Number(options.getRevision());
  if (!options.hasAny() && expected !== log.lastRevision(stream)) {
    return new AppendResp().setWrongExpectedVersion(new AppendResp.WrongExpectedVersion());
  }

  const { revision, position } = log.append(stream, events);
  const success = new AppendResp.Success()
    .setCurrentRevision(String(revision))
    .setPosition(at(new AppendResp.Position(), position));
  return new AppendResp().setSuccess(success);
}

function readStream(log: Log, options, isOld: boolean) {
  const from = options.getStream();
  const records = log.visible(nameOf(from.getStreamIdentifier()));
  if (!records) {
    const notFound = new ReadResp.StreamNotFound().setStreamIdentifier(from.getStreamIdentifier());
    return [new ReadResp().setStreamNotFound(notFound)];
  }

  const start = from.hasEnd() ? Infinity : Number(from.getRevision());
  const selected =
    options.getReadDirection() === BACKWARDS
      ? records.filter(({ revision }) => revision <= start).reverse()
      : records.filter(({ revision }) => revision >= start);
  const responses = selected.slice(0, Number(options.getCount())).map(eventResponse);
  if (isOld) for (const response of responses) at(response.getEvent().getEvent(), 2n ** 64n - 1n);
  return responses;
}

function startOf(options): number {
  const from = options.getAll();
  if (from.hasPosition()) return Number(from.getPosition().getCommitPosition());
  return from.hasEnd() ? Infinity : -1;
}

/** A position lies just before its event: a read forwards includes it, and one backwards does not. */
function readAll(log: Log, options) {
  const index = log.indexOf(startOf(options));
  const count = Number(options.getCount());
  const records =
    options.getReadDirection() === BACKWARDS
      ? log.all.slice(Math.max(0, index - count), index).reverse()
      : log.all.slice(index, index + count);
  return records.map(eventResponse);
}

function matcher(filter): (record: LogRecord) => boolean {
  const expression = filter.getStreamIdentifier() ?? filter.getEventType();
  const field = filter.hasStreamIdentifier() ? 'stream' : 'type';
  const prefixes: string[] = expression.getPrefixList();

  if (prefixes.length === 0)
    return (record) => new RegExp(expression.getRegex()).test(record[field]);
  return (record) => prefixes.some((prefix) => record[field].startsWith(prefix));
}

/** A subscription starts after its position. */
async function* subscribe(log: Log, options, signal: AbortSignal) {
  const filter = options.getFilter();
  const matches = filter ? matcher(filter) : () => true;
  const checkpointEvery = SEARCH_WINDOW * (filter?.getCheckpointintervalmultiplier() ?? Infinity);
  const start = log.indexOf(startOf(options) + 1);
  log.emit('subscribed', startOf(options));
  yield new ReadResp().setConfirmation(new ReadResp.SubscriptionConfirmation());

  for (let index = start; ; index++) {
    while (index >= log.all.length) await once(log, 'appended', { signal });

    const record = log.all[index];
    if (matches(record)) yield eventResponse(record);
    if ((index - start + 1) % checkpointEvery === 0) {
      yield new ReadResp().setCheckpoint(at(new ReadResp.Checkpoint(), record.position));
    }
  }
}

function responsesTo(log: Log, options, signal: AbortSignal, isOld: boolean) {
  if (options.hasSubscription()) return subscribe(log, options, signal);
  return options.hasAll() ? readAll(log, options) : readStream(log, options, isOld);
}

export async function read(log: Log, call, isOld = false): Promise<void> {
  const cancelled = new AbortController();
  const { signal } = cancelled;
  call.on('cancelled', () => cancelled.abort());

  try {
    for await (const response of responsesTo(log, call.request.getOptions(), signal, isOld)) {
      if (!call.write(response)) await once(call, 'drain', { signal });
    }
    call.end();
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}
