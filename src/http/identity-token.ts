import type { FastifyReply } from 'fastify';
import { checkToken } from '../app/access/identity-tokens.ts';
import type { Caller } from '../app/access/permissions.ts';
import type { App } from '../app/app.ts';
import { networkOf } from './guards/gate.ts';

export const IDENTITY_ERROR_HEADER = 'identity-token-error';

/** The caller, with their address and what the request's token proves. The reply tells of a bad one. */
export async function withIdentity(app: App, caller: Caller, reply: FastifyReply): Promise<Caller> {
  const { headers, ip } = reply.request;
  const token = headers['identity-token'];
  const identity = token ? await checkToken(app, token) : undefined;
  if (identity?.problem) reply.header(IDENTITY_ERROR_HEADER, identity.problem);
  return { ...caller, address: networkOf(ip), identity };
}
