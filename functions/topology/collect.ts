import { sourcesOf } from '../settings/sources.ts';
import { type FunctionDescription, READ, UPDATE } from './function-description.ts';

export const description: FunctionDescription = {
  purpose: "Collects observations and weather from sources, as their providers' uploads",
  timeoutSeconds: 180,
  // It mostly waits for hosts, and holds one file for each connection.
  memoryMb: 1024,
  // One host an invocation, so that none waits for another.
  batchSize: 1,
  maxConcurrency: 50,
  access: [
    { bucket: 'uploads', prefix: '', actions: UPDATE },
    { bucket: 'receipts', prefix: '', actions: READ },
    { bucket: 'state', prefix: 'sources/', actions: UPDATE },
  ],
  sends: ['collect'],
  secrets: (configuration) =>
    sourcesOf(configuration).flatMap(({ addresses }) => addresses.flatMap(({ secret }) => secret ?? [])),
  everyMinutes: 1,
};
