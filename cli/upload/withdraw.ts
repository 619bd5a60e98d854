/** The operator's withdrawal of an upload, and its undoing. `ingest` carries them out. */
import { GnssmetError } from '../../core/base/errors.ts';
import type { Services } from '../../functions/runtime/services.ts';
import { type Action, readActions, recordAction, undoAction } from '../../functions/storage/operator-actions.ts';
import { reconsider, withdrawalsOf } from '../../functions/storage/withdrawal.ts';
import { UsageError } from '../terminal/exit-status.ts';
import { findUpload, isNamed } from './find-upload.ts';

const WITHDRAWABLE_KINDS = ['observations', 'met', 'weather-stations'];

/** `name` is as for `findUpload`. Gives the members that stay in use. */
export async function withdrawUpload(
  services: Services,
  name: string,
  reason: string,
): Promise<{ action: Action; key: string; untouched: string[] }> {
  const { key, sha256: upload, uploadedAt, contents } = await findUpload(services, name);
  if (upload === undefined || contents.length === 0)
    throw new GnssmetError(`${key}: was rejected, so nothing of it is in use`);
  const others = contents.filter(({ kind }) => !WITHDRAWABLE_KINDS.includes(kind));
  if (others.length === contents.length) {
    throw new GnssmetError(
      `${key}: has no observations or weather reports; a site log or a grid is replaced by uploading the right one`,
    );
  }
  const inForce = (await withdrawalsOf(key, upload, services)).find(({ undone }) => !undone);
  const order = { kind: 'withdraw-upload', key, upload, uploadedAt: Date.parse(uploadedAt) } as const;
  const action = inForce ?? (await recordAction(services, order, reason));
  await reconsider(services, [action]);
  return { action, key, untouched: others.filter(({ kind }) => kind !== 'navigation').map((content) => content.name) };
}

/** Goes by the record, since the key may have been given to another file. Repeating it finishes an interrupted one. */
export async function restoreUpload(services: Services, name: string, reason: string): Promise<Action> {
  const named = (await readActions(services)).filter(
    ({ order }) => order.kind === 'withdraw-upload' && isNamed(order.key, name),
  );
  if (named.length === 0) throw new UsageError(`${name}: was never withdrawn; "gnssmet actions" lists what was`);
  const inForce = named.filter(({ undone }) => !undone);
  if (inForce.length > 1) {
    throw new UsageError(
      `${name}: names the withdrawals ${inForce.map(({ id }) => id).join(', ')}; give the whole key, or undo one by its number`,
    );
  }
  const action = await undoAction(services, (inForce[0] ?? named[named.length - 1]).id, reason);
  await reconsider(services, [action]);
  return action;
}
