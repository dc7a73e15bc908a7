import type { FastifyInstance } from 'fastify';
import type { App } from '../../app/app.ts';
import { lyticsCollection } from './lytics-routes.ts';
import { Places } from './places.ts';
import { segmentCollection } from './segment-routes.ts';

export async function collectionRoutes(
  server: FastifyInstance,
  { app, geoIpFile }: { app: App; geoIpFile?: string },
): Promise<void> {
  const places = await Places.open(geoIpFile);
  await server.register(lyticsCollection, { app, places });
  await server.register(segmentCollection, { app, places });
}
