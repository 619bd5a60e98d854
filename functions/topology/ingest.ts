import { type Access, type FunctionDescription, READ, UPDATE } from './function-description.ts';

/** What it takes to ingest a new upload. */
export const UPLOAD_ACCESS: readonly Access[] = [
  { bucket: 'uploads', prefix: '', actions: READ },
  { bucket: 'receipts', prefix: '', actions: UPDATE },
  { bucket: 'archive', prefix: 'originals/', actions: UPDATE },
  { bucket: 'archive', prefix: 'quarantine/', actions: UPDATE },
  { bucket: 'archive', prefix: 'held/', actions: UPDATE },
  { bucket: 'archive', prefix: 'codes/', actions: UPDATE },
  { bucket: 'archive', prefix: 'observations/', actions: UPDATE },
  { bucket: 'archive', prefix: 'weather/parts/', actions: ['write'] },
  { bucket: 'products', prefix: 'packed/', actions: ['write'] },
  { bucket: 'products', prefix: 'index/register/', actions: UPDATE },
  { bucket: 'products', prefix: 'index/operator/', actions: READ },
];

export const description: FunctionDescription = {
  purpose: 'Decodes an upload into station-hours or weather, and writes its receipt',
  timeoutSeconds: 300,
  // As much as intake, for the 512 MB that a zip may take and expand to. Most of the billed time is waiting for S3.
  memoryMb: 2048,
  // One at a time, so that a file that exhausts the function takes no other with it.
  batchSize: 1,
  maxConcurrency: 200,
  access: [
    ...UPLOAD_ACCESS,
    { bucket: 'archive', prefix: 'packs/', actions: READ },
    { bucket: 'archive', prefix: 'withdrawals/', actions: UPDATE },
    { bucket: 'archive', prefix: 'reingestion/', actions: UPDATE },
    { bucket: 'archive', prefix: 'figures/', actions: READ },
    { bucket: 'archive', prefix: 'providers/', actions: UPDATE },
    { bucket: 'archive', prefix: 'coordinates/', actions: READ },
  ],
  sends: ['ingest', 'collate', 'schedule', 'coordinates', 'site'],
  triggers: [{ bucket: 'uploads', prefix: '' }],
  // Releases the held uploads of stations that have been admitted since, catches up on withdrawals and `reingest`, and
  // tells providers what was solved.
  everyMinutes: 5,
};
