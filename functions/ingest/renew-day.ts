/** Reads the originals of a station-day again. Nothing is announced, so no batch is revised, and receipts stay. */
import { formatGps } from '../../core/geodesy/time.ts';
import { selectorsOf } from '../campaign-state/archive-listing.ts';
import type { StationDay } from '../messages/ingest.ts';
import { stationName } from '../names/station-id.ts';
import { reasonFor } from '../readers/arrival.ts';
import { streamKept } from '../readers/kept-file.ts';
import { mapConcurrently } from '../runtime/concurrency.ts';
import type { Services } from '../runtime/services.ts';
import { fileNameOf, originalKey, stationHourKey } from '../storage/keys.ts';
import type { LayerOrigin } from '../storage/layer.ts';
import type { ReingestionScope } from '../storage/reingestion.ts';
import { outdatedUploads, renewLayers, RULED_SUFFIX } from '../storage/station-hour.ts';
import { type HourOfUpload, readUpload } from './read-upload.ts';

/** An hour at 1 Hz is tens of megabytes. */
const HOURS_TOGETHER = 8;

export interface Renewal {
  readonly uploads: number;
  readonly problems: readonly string[];
}

/** Withdrawn and replaced uploads are read too, since they may count again one day. */
export async function renewDay(at: StationDay, scope: ReingestionScope, services: Services): Promise<Renewal> {
  const archive = services.bucket('archive');
  const { objects } = await archive.list(`observations/${at.station}/${at.day}/`);
  const keys = objects.map(({ key }) => key).filter((key) => !key.endsWith(RULED_SUFFIX));
  const outdated = await mapConcurrently(
    keys,
    async (key) => (await outdatedUploads(archive, key)).map((origin) => ({ origin, key })),
    HOURS_TOGETHER,
  );
  const problems: string[] = [];
  // A file's name may give its station, so the same bytes are read under each name.
  const byFile = Map.groupBy(outdated.flat(), ({ origin }) => `${origin.upload} ${fileNameOf(origin.source)}`);
  for (const found of byFile.values()) {
    const { origin } = found[0];
    const { hours, reasons } = await readOriginal(origin, stationName(at.station).provider, services);
    // All of the file at once, or a zip of many stations would be decoded for each.
    const byKey = Map.groupBy(
      hours.filter((one) => isInScope(one, scope)),
      ({ station, hour }) => stationHourKey(station, hour),
    );
    const areRenewed = await mapConcurrently(
      [...byKey],
      async ([key, parts]) =>
        [
          key,
          await renewLayers(
            archive,
            key,
            parts.map(({ layer }) => layer),
          ),
        ] as const,
      HOURS_TOGETHER,
    );
    const renewed = new Map(areRenewed);
    if (found.every(({ key }) => renewed.get(key))) continue;
    const cause = reasons.join('; ') || 'it no longer gives the same station and epochs';
    problems.push(`${origin.source} stays as it was stored: ${cause}`);
  }
  return { uploads: byFile.size - problems.length, problems };
}

async function readOriginal(
  { source, upload, uploadedAt }: LayerOrigin,
  provider: string,
  services: Services,
): Promise<{ hours: HourOfUpload[]; reasons: string[] }> {
  const keptAt = originalKey('originals', source, upload);
  const stream = await streamKept(keptAt, uploadedAt, services);
  if (!stream) return { hours: [], reasons: [`${keptAt} is missing from the archive`] };
  const origin = { provider, source, uploadedAt, now: services.now() };
  const { sha256, contents, reasons } = await readUpload(stream, fileNameOf(source), origin, (error, name) =>
    reasonFor(error, name, services),
  );
  if (sha256 !== upload) return { hours: [], reasons: [`${keptAt} is not the file that was uploaded`] };
  return { hours: contents.flatMap((content) => content.hours ?? []), reasons };
}

function isInScope({ station, hour }: HourOfUpload, { only, from, to }: ReingestionScope): boolean {
  const day = formatGps(hour).slice(0, 10);
  const isNamed = !only || selectorsOf(station).some((selector) => only.includes(selector));
  return isNamed && (from ?? day) <= day && day <= (to ?? day);
}
