/** From an upload to station-hours and weather in the archive, or to quarantine. The receipt says which. */
import { reasonFor, sizeRefusal } from '../readers/arrival.ts';
import type { Arrival } from '../messages/queues.ts';
import { isArchiveOnly } from '../names/archive-only.ts';
import { checkStation } from '../readers/check-station.ts';
import { copyKept, streamKept } from '../readers/kept-file.ts';
import type { Services } from '../runtime/services.ts';
import type { ProviderSettings } from '../settings/partners.ts';
import { fileNameOf, hasDotSegment, originalKey } from '../storage/keys.ts';
import type { Action } from '../storage/operator-actions.ts';
import { receiptFor, underRuling } from '../storage/receipt.ts';
import { rulingOf, withdrawalsOf } from '../storage/withdrawal.ts';
import { acknowledge, providerOfUpload, sideBySide } from './acknowledge.ts';
import { reasonToHold } from './admission.ts';
import { archiveHours, archiveWeather, effectsOf } from './archive-contents.ts';
import type { Again } from '../messages/ingest.ts';
import { readUpload, type UploadContent, type UploadReading } from './read-upload.ts';
import { closeRejection, hold, strikeHeld } from './set-aside.ts';
import { importSiteLog } from './site-log.ts';

/** A new upload, or one that is read again. */
export type Upload = Arrival | Again;

/** Given for an upload's first attempt, where the caller knows it for that. */
export interface FirstAttempt {
  /** The operators' record, which uploads that run together read once. */
  actions(): Promise<Action[]>;
}

export async function ingest(upload: Upload, services: Services, first?: FirstAttempt): Promise<void> {
  const arrival = arrivalOf(upload);
  const again = 'kind' in upload ? upload : undefined;
  const { key, versionId, uploadedAt, sizeBytes } = arrival;
  const name = fileNameOf(key);
  const refusal = hasDotSegment(key)
    ? `${name}: upload it under a name that has no "." or ".." as a folder`
    : sizeRefusal(arrival, services.configuration.maxUploadMegabytes);
  if (refusal) return refuseUnread(upload, refusal, services);
  const provider = providerOfUpload(key, services);
  if (!provider) {
    const reason = `${key}: upload it as <provider>/<file>, with the name that the operator gave you, in lower case`;
    return refuseUnread(upload, reason, services);
  }

  const stream = again?.keptAt
    ? await streamKept(again.keptAt, uploadedAt, services)
    : await services.bucket('uploads').stream(key, versionId);
  if (!stream) return refuseUnread(upload, `${name}: was deleted before it could be read`, services);
  const origin = { provider: provider.name, source: key, uploadedAt, now: services.now() };
  const reading = await readUpload(stream, name, origin, (error, member) => reasonFor(error, member, services));
  const { sha256 } = reading;
  const keep = async (folder: 'originals' | 'quarantine'): Promise<boolean> => {
    const to = originalKey(folder, key, sha256);
    if (again?.keptAt) return to === again.keptAt || copyKept(again.keptAt, uploadedAt, to, services);
    return services.copy({ bucket: 'uploads', key, versionId }, { bucket: 'archive', key: to });
  };
  // Vetting drops only models and site logs, so any other file's copy need not wait for it.
  const isOriginal = reading.contents.some(({ models, sites }) => !models && !sites);
  const early = isOriginal ? keep('originals') : Promise.resolve(undefined);
  const steps = [
    vetted(reading, provider, services),
    withdrawalsOf(key, sha256, services, first?.actions()),
    early,
  ] as const;
  await Promise.allSettled(steps);
  const [{ contents, reasons }, withdrawals, isKept] = await Promise.all(steps);
  const receipt = receiptFor(arrival, { sha256, contents: contents.map(({ summary }) => summary), reasons });

  const folder = receipt.status === 'rejected' ? 'quarantine' : 'originals';
  if (!(isKept ?? (await keep(folder)))) {
    return refuseUnread(upload, `${name}: was deleted before it could be archived`, services);
  }
  const keptAt = originalKey(folder, key, sha256);
  const admitted = contents.filter(({ summary }) => summary.held === undefined);
  const hours = admitted.flatMap((content) => content.hours ?? []);
  const ruling = rulingOf(withdrawals);
  // A withdrawn file is stored all the same, so that it can be restored.
  const isAnnounced = !isArchiveOnly(key) && !ruling?.isWithdrawn;
  await sideBySide([
    async () => {
      const additions = await archiveHours(hours, isAnnounced, services);
      if (ruling?.isWithdrawn) return;
      for (const { summary, hours: own = [] } of admitted) {
        const effects = effectsOf(own.flatMap((hour) => additions.get(hour) ?? []));
        if (effects.length > 0) summary.effects = effects;
      }
    },
    () => archiveWeather(admitted, arrival, sha256, services),
    // To `ingest`, a dead letter that comes back looks like a new upload.
    () => closeRejection(receipt, first === undefined, services),
  ]);
  const held = new Map(receipt.contents.flatMap(({ station, held }) => (station && held ? [[station, held]] : [])));
  for (const [station, reason] of held) await hold(station, { key, uploadedAt, sizeBytes, keptAt, reason }, services);
  await acknowledge(ruling ? underRuling(receipt, ruling) : receipt, services);
  if (again?.heldFor && !held.has(again.heldFor)) await strikeHeld(again.heldFor, arrival, services);
}

/** The original stays in the upload bucket. A held upload stays held, and is tried again. */
export async function refuseUnread(upload: Upload, reason: string, services: Services): Promise<void> {
  if ('kind' in upload && upload.keptAt) return services.log.warn('upload not read again', { key: upload.key, reason });
  await acknowledge(receiptFor(arrivalOf(upload), { contents: [], reasons: [reason] }), services);
}

function arrivalOf({ key, versionId, sizeBytes, uploadedAt }: Upload): Arrival {
  return { key, versionId, sizeBytes, uploadedAt };
}

/** Drops what the provider may not supply, marks what must wait or contradicts the register, and imports site logs. */
async function vetted(reading: UploadReading, provider: ProviderSettings, services: Services): Promise<UploadReading> {
  const contents: UploadContent[] = [];
  const reasons = [...reading.reasons];
  for (const content of reading.contents) {
    const { summary, header, span, models } = content;
    if (models && !provider.weatherModels) {
      reasons.push(
        `${summary.name}: is a weather model's grid, which would serve every provider's stations; ` +
          `leave it out, or ask the operator to set weatherModels for ${provider.name}`,
      );
    } else if (summary.station && header && span) {
      const checking = checkStation(services, summary.station, header, span);
      const [{ contradictions }, held] = await Promise.all([
        checking,
        reasonToHold(summary.station, async () => (await checking).isKnown, services),
      ]);
      contents.push({ ...content, summary: { ...summary, warnings: [...contradictions, ...summary.warnings], held } });
    } else if (!content.sites) {
      contents.push(content);
    }
  }
  // Last, since the observations beside a site log may be what makes its station the provider's own.
  for (const { summary, sites } of reading.contents) {
    if (!sites) continue;
    const outcome = await importSiteLog(provider.name, sites, services);
    if ('refusal' in outcome) reasons.push(`${summary.name}: ${outcome.refusal}`);
    else contents.push({ summary: { ...summary, warnings: [...summary.warnings, ...outcome.notes] } });
  }
  return { sha256: reading.sha256, contents, reasons };
}
