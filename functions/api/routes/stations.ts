import { z } from 'zod';
import { Id } from '../../../events/id.ts';
import { type Station, StationFields } from '../../../shared/listening/stations.ts';
import { ById, listOf } from '../fields.ts';
import { route } from '../route.ts';

const StationView = z.object({ id: Id, name: z.string(), streamUrl: z.string(), homepageUrl: z.string().optional() });
const viewStation = ({ v: _v, ...station }: Station) => station;

export const stationRoutes = {
  'GET /api/stations': route(
    { summary: 'List your radio stations', answer: listOf(StationView) },
    async ({ deps, viewer }) => ({
      items: (await deps.stations.list(viewer)).map(viewStation),
      next: null,
    }),
  ),

  'POST /api/stations': route(
    { summary: 'Add a radio station', body: StationFields.strict(), status: 201, answer: StationView },
    async ({ deps, viewer, body }) => viewStation(await deps.stations.add(viewer, body)),
  ),

  'PUT /api/stations/{id}': route(
    { summary: 'Replace a radio station', params: ById, body: StationFields.strict(), answer: StationView },
    async ({ deps, viewer, params, body }) => viewStation(await deps.stations.replace(viewer, params.id, body)),
  ),

  'DELETE /api/stations/{id}': route(
    { summary: 'Delete a radio station', params: ById, status: 204 },
    ({ deps, viewer, params }) => deps.stations.remove(viewer, params.id),
  ),
};
