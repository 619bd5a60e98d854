import { expect, it } from 'vitest';
import { orderText } from '../../../cli/remote/action-text.ts';
import { INSTANT_MS } from '../../../functions/storage/operator-actions.ts';

const from = Date.UTC(2024, 5, 1, 6);

it('names one batch by its instant, and several by their period', () => {
  expect(orderText({ kind: 'solve-again', from, to: from + INSTANT_MS })).toBe(
    'solve again the batch that holds 2024-06-01T06:00:00Z',
  );
  expect(orderText({ kind: 'solve-again', from, to: from + 7_200_000 })).toBe(
    'solve again the batches from 2024-06-01T06:00:00Z to 2024-06-01T08:00:00Z',
  );
});
