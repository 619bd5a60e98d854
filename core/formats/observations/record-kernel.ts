/**
 * The WebAssembly that decodes and selects observation records: kernel/records/. All
 * files share one kernel, because each WebAssembly memory reserves gigabytes of addresses.
 */
import { type RecordColumns, viewColumns } from '../../gnss/observation-series.ts';
import { instantiate, newMemory, type Routine } from '../../kernel/webassembly.ts';
import type { Epoch } from './epoch.ts';
import { RECORDS_BASE64 } from './records-binary.ts';

const PAGE_BYTES = 65_536;

type Place = 'TEXT' | 'SYSTEMS' | 'NUMBERS' | 'INDICATORS' | 'VALUES' | 'STATE' | 'LAYOUTS' | 'ARCS';
type SelectionPlace = 'FINDINGS' | 'HALF_WAVELENGTHS' | 'LOST_LOCKS' | 'RECORDS' | 'PLAN';
type RunPlace = 'TIMES' | 'RECORD_ENDS' | 'RUN' | 'EPOCH_LINE';
type Size = 'TEXT_BYTES' | 'LAYOUT_BYTES' | 'COLUMN_BYTES' | 'MOST_RECORDS';
type Constant = Place | SelectionPlace | RunPlace | Size;
type Routines = Record<'decodeLine' | 'decodeLines' | 'takenBytes' | 'decodeRoutineEpochs' | 'selectRecords', Routine>;

interface Views {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly findings: Int32Array;
  readonly values: Float64Array;
  readonly records: RecordColumns;
}

class Kernel {
  readonly routines: Routines;
  readonly at: Readonly<Record<Constant, number>>;
  /** The Hatanaka file whose state is in the memory. */
  resident: { state: Uint8Array } | undefined;
  readonly #memory = newMemory();
  #plan: Uint8Array | undefined;
  #views: Views | undefined;

  constructor() {
    const exports = instantiate([RECORDS_BASE64], this.#memory) as Routines & Record<Constant, { value: number }>;
    const constants = Object.entries(exports).flatMap(([name, each]) => ('value' in each ? [[name, each.value]] : []));
    this.routines = exports;
    this.at = Object.fromEntries(constants) as Record<Constant, number>;
    this.#memory.grow(Math.ceil(this.at.ARCS / PAGE_BYTES));
  }

  /** Growing the memory empties earlier views of it. */
  get views(): Views {
    if (this.#views !== undefined && this.#views.bytes.length > 0) return this.#views;
    const { buffer } = this.#memory;
    const { FINDINGS, VALUES, RECORDS, COLUMN_BYTES, MOST_RECORDS } = this.at;
    this.#views = {
      bytes: new Uint8Array(buffer),
      findings: new Int32Array(buffer, FINDINGS, 3),
      values: new Float64Array(buffer, VALUES, (FINDINGS - VALUES) / 8),
      records: viewColumns(buffer, RECORDS, COLUMN_BYTES, MOST_RECORDS),
    };
    return this.#views;
  }

  showSatellites({ system, number }: Epoch): void {
    const { bytes } = this.views;
    bytes.set(system, this.at.SYSTEMS);
    bytes.set(number, this.at.NUMBERS);
  }

  showPlan(plan: Uint8Array): void {
    if (this.#plan !== plan) this.views.bytes.set(plan, this.at.PLAN);
    this.#plan = plan;
  }

  admit(file: { state: Uint8Array }): void {
    if (this.resident === file) return;
    const { at } = this;
    const { bytes } = this.views;
    if (this.resident) this.resident.state = bytes.slice(at.STATE, new DataView(bytes.buffer).getInt32(at.STATE, true));
    bytes.set(file.state, at.STATE);
    this.resident = file;
  }
}

let shared: Kernel | undefined;

export function recordKernel(): Kernel {
  shared ??= new Kernel();
  return shared;
}
