import { type FunctionDescription, READ, UPDATE } from './function-description.ts';

export const description: FunctionDescription = {
  purpose: 'Tracks each batch, sends its jobs, and releases it when complete or due',
  timeoutSeconds: 30,
  memoryMb: 1769,
  // Many messages and few writers: a batch's state is written per invocation, not per station.
  // About as many as fit in Lambda's event of 6 MB, so that the window and not the network sets the invocations.
  batchSize: 5000,
  batchingWindowSeconds: 2,
  maxConcurrency: 2,
  access: [
    { bucket: 'state', prefix: 'batches/', actions: UPDATE },
    { bucket: 'products', prefix: 'index/', actions: READ },
    { bucket: 'products', prefix: 'packed/', actions: READ },
  ],
  sends: ['schedule', 'network', 'solve', 'aggregate'],
};
