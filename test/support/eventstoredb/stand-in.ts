// Not EventStoreDB: the part of its gRPC API that the adapter uses, served from memory.
import gossip from '@eventstore/db-client/generated/gossip_grpc_pb.js';
import features from '@eventstore/db-client/generated/serverfeatures_grpc_pb.js';
import featureMessages from '@eventstore/db-client/generated/serverfeatures_pb.js';
import streams from '@eventstore/db-client/generated/streams_grpc_pb.js';
import { Server, ServerCredentials, status } from '@grpc/grpc-js';
import { Log } from './log.ts';
import { append, failure, read } from './streams-service.ts';

/** A node's part in a cluster. */
interface Member {
  readonly log: Log;
  gossip(call, reply): void;
  refusalOf(call): Promise<object | undefined>;
}

export interface StandInOptions {
  readonly maxAppendSize?: number;
  readonly tls?: { readonly key: Buffer; readonly cert: Buffer };
  /** `user:password`, which every call must then carry. */
  readonly login?: string;
  /** Like a server from before 2022, it gives positions only in `$all`. */
  readonly isOld?: boolean;
  readonly member?: Member;
}

/** Real servers offer batch appends. This one fails them, which shows that none is made. */
function offerBatchAppend(_call, reply) {
  const method = new featureMessages.SupportedMethod()
    .setServiceName('event_store.client.streams.streams')
    .setMethodName('batchappend');
  reply(null, new featureMessages.SupportedMethods().setMethodsList([method]));
}

function streamsService(log: Log, options: StandInOptions) {
  const { login, isOld, member, maxAppendSize = 1024 * 1024 } = options;
  const denied = failure(status.PERMISSION_DENIED, { exception: 'access-denied' });
  const refusalOf = (call) =>
    !login || call.metadata.get('authorization')[0] === `Basic ${btoa(login)}`
      ? member?.refusalOf(call)
      : denied;
  let appendCount = 0;

  return {
    async read(call) {
      const refusal = await refusalOf(call);
      return refusal ? call.emit('error', refusal) : read(log, call, isOld);
    },

    async append(call, reply) {
      const refusal = await refusalOf(call);
      if (refusal) return reply(refusal);

      try {
        const requests = await call.toArray();
        if (call.cancelled) return;
        reply(null, append(log, requests, maxAppendSize));
        if (++appendCount % 3 === 1) log.appendJson('$stats-127.0.0.1:2113', '$statsCollected');
      } catch (error) {
        reply(error);
      }
    },
  };
}

export async function startStandIn(options: StandInOptions = {}) {
  const log = (options.member?.log ?? new Log()).setMaxListeners(0);
  log.appendJson('$user-admin', '$UserCreated');
  // Not every system event has a type that starts with a dollar sign.
  log.appendJson('$persistentSubscriptionConfig', 'PersistentConfig1');

  const { tls } = options;
  const credentials = tls
    ? ServerCredentials.createSsl(null, [{ private_key: tls.key, cert_chain: tls.cert }])
    : ServerCredentials.createInsecure();

  const server = new Server();
  server.addService(streams.StreamsService, streamsService(log, options));
  server.addService(features.ServerFeaturesService, { getSupportedMethods: offerBatchAppend });
  if (options.member) server.addService(gossip.GossipService, { read: options.member.gossip });
  const port = await new Promise<number>((resolve, reject) => {
    server.bindAsync('127.0.0.1:0', credentials, (error, bound) =>
      error ? reject(error) : resolve(bound),
    );
  });

  return { log, port, stop: () => server.forceShutdown() };
}
