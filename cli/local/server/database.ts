/**
 * The state of `gnssmet serve`: one SQLite file. An object and its notification, or a message and its move to the dead
 * letters, change in one transaction, which is on the disk before the request is answered.
 */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync, type SQLInputValue, type StatementSync } from 'node:sqlite';
import { GnssmetError } from '../../../core/base/errors.ts';

const FORMAT = 1;
const SQLITE_BUSY = 5;
const SQLITE_IOERR = 10;
const SQLITE_FULL = 13;

/** Whether the disk refused a write, to the database or to a file beside it. */
export function isDiskFault(error: unknown): boolean {
  const { code = '', errcode = 0 } = (error ?? {}) as { code?: string; errcode?: number };
  // An extended result code has the primary one in its low byte.
  return ['ENOSPC', 'EDQUOT'].includes(code) || [SQLITE_IOERR, SQLITE_FULL].includes(errcode & 0xff);
}

/** The body comes last, so that SQLite reads the other columns without it. */
const SCHEMA = `
CREATE TABLE objects (
  version INTEGER PRIMARY KEY AUTOINCREMENT, bucket TEXT NOT NULL, key TEXT NOT NULL, isCurrent INTEGER NOT NULL,
  etag TEXT NOT NULL, sizeBytes INTEGER NOT NULL, modifiedAt INTEGER NOT NULL, headers TEXT NOT NULL,
  file TEXT, body BLOB NOT NULL
);
CREATE UNIQUE INDEX current_objects ON objects (bucket, key) WHERE isCurrent = 1;
CREATE INDEX large_objects ON objects (file) WHERE file IS NOT NULL;
CREATE TABLE messages (
  id TEXT PRIMARY KEY, queue TEXT NOT NULL, sentAt INTEGER NOT NULL, visibleAt INTEGER NOT NULL,
  receiveCount INTEGER NOT NULL, handle TEXT UNIQUE, body TEXT NOT NULL
);
CREATE INDEX due_messages ON messages (queue, visibleAt);
CREATE TABLE marks (name TEXT PRIMARY KEY, value INTEGER NOT NULL);
PRAGMA user_version = ${FORMAT};`;
/** The format is the same with and without them. */
const LATER_INDEXES = 'CREATE INDEX IF NOT EXISTS deleted_objects ON objects (modifiedAt) WHERE isCurrent = -1;';

export class Database {
  readonly #sqlite: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();

  /** Holds the file's lock until `close`. The operating system frees it if the process is killed. */
  constructor(stateDir: string) {
    const path = join(stateDir, 'state.sqlite');
    let sqlite: DatabaseSync | undefined;
    try {
      mkdirSync(stateDir, { recursive: true });
      sqlite = new DatabaseSync(path);
      sqlite.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL');
      sqlite.exec('PRAGMA journal_size_limit = 16000000; BEGIN EXCLUSIVE');
      const format = sqlite.prepare('PRAGMA user_version').get()?.user_version;
      if (format === 0) sqlite.exec(SCHEMA);
      else if (format !== FORMAT) throw new Error(`it is in format ${String(format)}, of a later release`);
      sqlite.exec(`${LATER_INDEXES} COMMIT`);
    } catch (error) {
      sqlite?.close();
      if ((error as { errcode?: number }).errcode === SQLITE_BUSY)
        throw new GnssmetError(`another gnssmet serve is using ${stateDir}; stop it, or give this one its own --state`);
      throw new GnssmetError(`${path}: cannot be opened: ${(error as Error).message}`);
    }
    this.#sqlite = sqlite;
  }

  all<Row>(sql: string, ...values: SQLInputValue[]): Row[] {
    return this.#prepared(sql).all(...values) as Row[];
  }

  /** Gives the number of rows changed. */
  run(sql: string, ...values: SQLInputValue[]): number {
    return Number(this.#prepared(sql).run(...values).changes);
  }

  atomically<Result>(change: () => Result): Result {
    if (this.#sqlite.isTransaction) return change();
    this.#sqlite.exec('BEGIN');
    try {
      const result = change();
      this.#sqlite.exec('COMMIT');
      return result;
    } catch (error) {
      if (this.#sqlite.isTransaction) this.#sqlite.exec('ROLLBACK');
      throw error;
    }
  }

  /** A number that the server remembers across restarts. 0 until it is set. */
  mark(name: string): number {
    return this.all<{ value: number }>('SELECT value FROM marks WHERE name = ?', name).at(0)?.value ?? 0;
  }

  setMark(name: string, value: number): void {
    this.run('INSERT OR REPLACE INTO marks VALUES (?, ?)', name, value);
  }

  close(): void {
    this.#sqlite.close();
  }

  #prepared(sql: string): StatementSync {
    const statement = this.#statements.get(sql) ?? this.#sqlite.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }
}
