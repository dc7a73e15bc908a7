import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { App } from '../../app/app.ts';
import { claim, type Offer } from '../../app/decisions/decide.ts';
import { personalize } from '../../app/personalization/personalize.ts';
import { pushPublicKey } from '../../app/personalization/push-key.ts';
import { recordWidgetOutcome } from '../../app/personalization/widget-outcomes.ts';
import { limitExceeded, Refusal } from '../../domain/common/refusal.ts';
import { variantGroupOf } from '../../domain/experience/widget.ts';
import { withIdentity } from '../identity-token.ts';
import { jsonBody, readBodiesAsText } from '../lytics/bodies.ts';
import { allowAnyOrigin } from '../lytics/cors.ts';
import { answerErrorsAsLytics, envelope } from '../lytics/envelope.ts';
import { readShape } from '../lytics/input.ts';
import { queryText } from '../lytics/query.ts';
import { callerOrVisitor } from '../lytics/token.ts';

const BASE = '/api/personalize/:account';
const OUTCOMES_MAX = 500;

export const CLAIM = z.object({ _uid: z.string(), experience_id: z.string() });
export const OUTCOME = z.object({
  _uid: z.string(),
  decision_id: z.string(),
  outcome: z.string(),
  value: z.number().nullish(),
});

export async function personalizeRoutes(server: FastifyInstance, { app }: { app: App }) {
  answerErrorsAsLytics(server, app.limits);
  allowAnyOrigin(server, [`${BASE}/*`]);
  readBodiesAsText(server, app.limits);

  // A parameter has at most 100 characters, and an identifier may have more.
  server.get<{ Params: { key: string; '*': string } }>(
    `${BASE}/user/:key/*`,
    async (request, reply) => {
      const identity = { key: request.params.key, value: request.params['*'] };
      const visit = { identity, url: queryText(request, 'url') };
      const caller = await withIdentity(app, callerOrVisitor(request), reply);
      const found = await personalize(app, caller, visit);

      return envelope(reply, {
        user: { ...found.fields, segments: found.audiences },
        segments: found.audiences,
        experiences: found.offers.map(offerJson),
        withheld: found.withheld.map(offerJson),
        identity_error: caller.identity?.problem,
      });
    },
  );

  server.post(`${BASE}/claim`, async (request, reply) => {
    const caller = await withIdentity(app, callerOrVisitor(request), reply);
    const { _uid, experience_id } = readShape(CLAIM, jsonBody(request));
    const decision = await claim(app, caller, {
      identity: { key: '_uid', value: _uid },
      experience: experience_id,
      url: queryText(request, 'url'),
    });
    const data = decision && { decision_id: decision.id, content: decision.content };
    return envelope(reply, data ?? null);
  });

  server.post(`${BASE}/outcomes`, async (request, reply) => {
    const caller = await withIdentity(app, callerOrVisitor(request), reply);
    const outcomes = [jsonBody(request)].flat();
    if (outcomes.length > OUTCOMES_MAX) {
      throw limitExceeded('outcomes', `A request has at most ${OUTCOMES_MAX} outcomes.`);
    }

    const rejected = [];
    for (const [index, sent] of outcomes.entries()) {
      try {
        const { _uid, decision_id: decisionId, ...result } = readShape(OUTCOME, sent);
        const identity = { key: '_uid', value: _uid };
        await recordWidgetOutcome(app, caller, { ...result, decisionId, identity });
      } catch (error) {
        if (!isAboutInput(error)) throw error;
        rejected.push({ index, reason: error.message });
      }
    }
    return envelope(reply, { rejected });
  });

  server.get<{ Params: { connection?: string } }>(
    `${BASE}/push-key/:connection?`,
    async (request, reply) => {
      const key = pushPublicKey(app, callerOrVisitor(request), request.params.connection);
      return envelope(reply, { public_key: key });
    },
  );
}

function offerJson({ catalog, experience, content }: Offer) {
  return {
    experience_id: experience.id,
    experience_slug: experience.slug,
    variant_group: variantGroupOf(catalog, experience),
    tactic: experience.vehicle.tactic,
    content,
  };
}

/** Any other failure has to fail the request, so that the tag tries again. */
function isAboutInput(error: unknown): error is Refusal {
  return error instanceof Refusal && ['BAD_USER_INPUT', 'NOT_FOUND'].includes(error.facts.code);
}
