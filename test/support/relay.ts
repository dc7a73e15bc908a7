import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';

/** Stands between a store and its server, so that a test can cut their connections. */
export async function startRelay(url: string) {
  let target = new URL(url);
  const sockets = new Set<Socket>();
  let isCut = false;

  const server = createServer({ noDelay: true }, (near) => {
    if (isCut) return near.destroy();

    const port = Number(target.port) || (target.protocol === 'esdb:' ? 2113 : 5432);
    const far = connect({ host: target.hostname, port, noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('error', () => {});
      from.on('close', () => {
        sockets.delete(from);
        to.destroy();
      });
      from.pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const relayed = new URL(url);
  relayed.host = `127.0.0.1:${server.address().port}`;

  const cut = () => {
    isCut = true;
    for (const socket of sockets) socket.destroy();
  };

  return {
    url: relayed.href,
    cut,
    mend() {
      isCut = false;
    },
    /** Like a change in DNS, it leaves open connections where they are. */
    pointAt(other: string) {
      target = new URL(other);
    },
    stop() {
      cut();
      server.close();
    },
  };
}
