/** The records of the batches that a warm handler last changed. */
import { BatchRecord } from '../storage/batch-record.ts';

/** An hourly file opens four quarter-hour batches, and the last hour's are still being revised. */
const MOST_RECORDS = 8;

export class RecentRecords {
  /** The latest last. */
  readonly #records = new Map<string, BatchRecord>();

  /** A record is taken out while it is in use, so nobody shares it, and work that fails leaves nothing behind. */
  async using(batch: string, work: (record: BatchRecord) => Promise<void>): Promise<void> {
    const record = this.#records.get(batch) ?? new BatchRecord();
    this.#records.delete(batch);
    await work(record);
    if (!record.isEmpty) this.#records.set(batch, record);
    for (const older of [...this.#records.keys()].slice(0, -MOST_RECORDS)) this.#records.delete(older);
  }
}
