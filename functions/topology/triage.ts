import type { FunctionDescription } from './function-description.ts';
import { UPLOAD_ACCESS } from './ingest.ts';

export const description: FunctionDescription = {
  purpose: 'Ingests small uploads several at a time, and passes the others to ingest',
  // Short, since it sets how long the uploads of an invocation that died wait before each goes to ingest.
  timeoutSeconds: 30,
  memoryMb: 1769,
  batchSize: 10,
  // Without one, a waiting poller takes each message as it comes, alone.
  batchingWindowSeconds: 5,
  maxConcurrency: 200,
  access: UPLOAD_ACCESS,
  sends: ['ingest', 'collate', 'schedule', 'site'],
};
