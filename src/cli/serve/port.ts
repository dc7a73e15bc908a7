import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { badInput } from '../../domain/common/refusal.ts';

/** The address that a node serves on. One HTTP server holds it at a time. */
export class Port {
  url = '';
  /** Resolves once the requests that were running at `close` have been answered. */
  drained: Promise<unknown> | undefined;
  private server: FastifyInstance | undefined;
  private readonly retired: Promise<unknown>[] = [];

  constructor(
    private readonly host: string,
    private number: number,
  ) {}

  get isHeld(): boolean {
    return this.server !== undefined;
  }

  /** The server before it stops listening, and answers what it has already been asked. */
  async handTo(server: FastifyInstance): Promise<void> {
    await server.ready();
    if (this.drained || server === this.server) return;

    const before = this.server;
    this.server = server;
    if (before) {
      before.server.close();
      this.retired.push(before.close());
    }
    await this.listen(server);
  }

  close(): Promise<unknown> {
    this.drained ??= Promise.all([this.server?.close(), ...this.retired]);
    return this.drained;
  }

  private async listen(server: FastifyInstance): Promise<void> {
    const { host, number: port } = this;
    try {
      await server.listen({ host, port });
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (syscall === undefined) throw error;
      const reason = code === 'EADDRINUSE' ? 'another program is using that port' : code;
      throw badInput('port', `Cannot listen on ${host}:${port}: ${reason}. See --host and --port.`);
    }

    this.number = (server.server.address() as AddressInfo).port;
    this.url = `http://${host.includes(':') ? `[${host}]` : host}:${this.number}`;
  }
}
