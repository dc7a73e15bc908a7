// Two stand-ins on one log, with the gossip and the refusals from which a client finds the leader.
import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import messages from '@eventstore/db-client/generated/gossip_pb.js';
import shared from '@eventstore/db-client/generated/shared_pb.js';
import { status } from '@grpc/grpc-js';
import { Log } from './log.ts';
import { startStandIn } from './stand-in.ts';
import { failure } from './streams-service.ts';

const { ClusterInfo, EndPoint, MemberInfo } = messages;
const { LEADER, FOLLOWER, UNKNOWN } = MemberInfo.VNodeState;
const HOST = '127.0.0.1';

export async function startCluster() {
  const log = new Log();
  const gossiping = new EventEmitter().setMaxListeners(0);
  let refused = 0;
  let leader: number | undefined = 0;

  function stateOf(index: number) {
    if (leader === undefined) return UNKNOWN;
    return index === leader ? LEADER : FOLLOWER;
  }

  function gossip(_call, reply) {
    gossiping.emit('asked');
    const members = nodes.map(({ port }, index) =>
      new MemberInfo()
        .setInstanceId(new shared.UUID().setString(randomUUID()))
        .setState(stateOf(index))
        .setIsAlive(true)
        .setHttpEndPoint(new EndPoint().setAddress(HOST).setPort(port)),
    );
    reply(null, new ClusterInfo().setMembersList(members));
  }

  const refusalAt = (index: number) => async (call) => {
    if (leader === undefined) {
      // Calls do not all fail at once: some still wait while the client looks for a new leader.
      if (refused++ % 2 === 1) await once(gossiping, 'asked');
      return { code: status.UNAVAILABLE, details: 'Server Is Not Ready' };
    }
    if (leader === index || call.metadata.get('requires-leader')[0] !== 'true') return undefined;
    return failure(status.NOT_FOUND, {
      exception: 'not-leader',
      'leader-endpoint-host': HOST,
      'leader-endpoint-port': String(nodes[leader].port),
    });
  };

  const nodes = await Promise.all(
    [0, 1].map((index) => startStandIn({ member: { log, gossip, refusalOf: refusalAt(index) } })),
  );

  return {
    url: `esdb://${nodes.map(({ port }) => `${HOST}:${port}`).join(',')}?tls=false`,
    /** With no winner, the election goes on. */
    elect(winner: number | undefined) {
      leader = winner;
    },
    stop() {
      for (const node of nodes) node.stop();
    },
  };
}
