// What Segment's and RudderStack's browser and mobile clients fetch before they send anything.
import type { FastifyRequest } from 'fastify';
import type { App } from '../../app/app.ts';

const OFF = { enabled: false };

/** Without `apiHost` the clients send their calls to Segment, and without `metrics` their own. */
export function segmentSettings(app: App, request: FastifyRequest, writeKey: string) {
  const base = app.hasPublicUrl ? app.publicUrl : `${request.protocol}://${request.host}`;
  const [protocol, host] = base.split('://');
  const apiHost = `${host}/v1`;

  return {
    integrations: { 'Segment.io': { apiKey: writeKey, apiHost, protocol } },
    plan: {},
    metrics: { sampleRate: 0, host: apiHost },
  };
}

/** A source with no destinations of its own, whose clients report nothing to RudderStack. */
export function rudderSourceConfig(writeKey: string) {
  return {
    source: {
      id: 'baton',
      name: 'Baton',
      workspaceId: 'baton',
      writeKey,
      enabled: true,
      config: { statsCollection: { errors: OFF, metrics: OFF } },
      destinations: [],
      // The mobile clients need one. Nothing here ever changes.
      updatedAt: new Date(0).toISOString(),
    },
  };
}
