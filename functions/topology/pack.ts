import { type FunctionDescription, READ, UPDATE } from './function-description.ts';

export const description: FunctionDescription = {
  purpose: 'Packs old originals into large objects, and deletes the loose copies',
  timeoutSeconds: 300,
  memoryMb: 1769,
  batchSize: 1,
  maxConcurrency: 10,
  access: [
    { bucket: 'uploads', prefix: '', actions: [...READ, 'delete'] },
    { bucket: 'receipts', prefix: '', actions: READ },
    { bucket: 'archive', prefix: 'originals/', actions: [...READ, 'delete'] },
    { bucket: 'archive', prefix: 'packs/', actions: UPDATE },
    { bucket: 'state', prefix: 'packing/', actions: UPDATE },
  ],
  sends: ['pack'],
  // A provider has one sweep a day. The other ticks take up one that has stalled.
  everyMinutes: 60,
};
