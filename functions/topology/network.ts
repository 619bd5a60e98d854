import { type FunctionDescription, READ } from './function-description.ts';

export const description: FunctionDescription = {
  purpose: 'Solves one cluster by double differences, and stores the clocks of the reference cluster',
  timeoutSeconds: 120,
  memoryMb: 1769,
  batchSize: 1,
  maxConcurrency: 200,
  access: [
    { bucket: 'archive', prefix: 'observations/', actions: READ },
    { bucket: 'products', prefix: 'index/', actions: READ },
    { bucket: 'products', prefix: 'packed/', actions: READ },
    { bucket: 'products', prefix: 'own-clocks/', actions: ['write'] },
    { bucket: 'state', prefix: 'results/', actions: ['write'] },
  ],
  sends: ['schedule'],
};
