import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { conflict, missing } from '../faults.ts';
import { newId } from '../ids.ts';
import { WebUrl } from '../sources/link.ts';
import { partitions } from '../table/layout.ts';
import type { Table } from '../table/table.ts';

const maxStations = 200;

export const StationFields = z.object({
  name: z.string().trim().min(1).max(200),
  streamUrl: WebUrl,
  homepageUrl: WebUrl.optional(),
});
type StationFields = z.infer<typeof StationFields>;

export const Station = z.object({
  v: z.literal(1),
  id: z.string(),
  name: z.string(),
  streamUrl: z.string(),
  homepageUrl: z.string().optional(),
});
export type Station = z.infer<typeof Station>;

const prefix = 'STATION#';
const keyOf = (owner: Owner, id: string) => ({ pk: partitions.listener + owner.id, sk: prefix + id });
const noSuchStation = () => missing('radio station', 'GET /api/stations lists yours.');

/** Internet radio. Apps connect to a station themselves; we only keep its address. */
export function openStations(table: Table) {
  async function list(owner: Owner) {
    const stations = await table.all(Station, { pk: partitions.listener + owner.id, prefix });
    return stations.sort((a, b) => a.name.localeCompare(b.name));
  }

  return {
    list,

    async add(owner: Owner, fields: StationFields): Promise<Station> {
      if ((await list(owner)).length >= maxStations)
        throw conflict('too_many_stations', `A user can have ${maxStations} stations. Delete one first.`);
      const station: Station = { v: 1, id: newId(), ...fields };
      await table.put({ ...keyOf(owner, station.id), ...station });
      return station;
    },

    restore: (owner: Owner, station: Station) =>
      table.put({ ...keyOf(owner, station.id), ...station }, { absent: true }),

    async replace(owner: Owner, id: string, fields: StationFields): Promise<Station> {
      const station: Station = { v: 1, id, ...fields };
      if (!(await table.put({ ...keyOf(owner, id), ...station }, { holding: ['id', id] }))) throw noSuchStation();
      return station;
    },

    async remove(owner: Owner, id: string) {
      if (!(await table.remove(keyOf(owner, id), { holding: ['id', id] }))) throw noSuchStation();
    },
  };
}

export type Stations = ReturnType<typeof openStations>;
