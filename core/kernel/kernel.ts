/**
 * Calls WebAssembly routines with ordinary arrays and objects: see kernel/base/arrays.as.ts. A loop there is compiled in a
 * fraction of the time that V8 spends on the same loop in JavaScript, which in a short run is longer than the loop takes.
 */
import { instantiate, type Memory, type Routine } from './webassembly.ts';

/** The AssemblyScript type of each name, in order. */
export type Fields = Readonly<Record<string, string>>;

export interface Signatures {
  readonly routines: Readonly<Record<string, Fields>>;
  readonly classes: Readonly<Record<string, Fields>>;
}

/** A value that stays in the kernel's memory from call to call, until the `within` that it was made in ends. */
export class Held {
  readonly address: number;

  constructor(address: number) {
    this.address = address;
  }
}

type Element = 'f64' | 'i32' | 'u32' | 'u16' | 'u8';
type Numbers = Float64Array | Int32Array | Uint32Array | Uint16Array | Uint8Array;

interface Slot {
  readonly name: string;
  readonly kind: 'number' | 'In' | 'Out' | 'InOut' | 'List' | 'class';
  /** Of a number, of the elements, or the name of a class. */
  readonly type: string;
}

interface Exports {
  readonly memory: Memory;
  readonly top: { value: number };
  readonly reserve: Routine;
}

function slotOf(name: string, text: string): Slot {
  const [, kind, type] = /^(\w+)<(\w+)>$/.exec(text) ?? ['', /^[A-Z]/.test(text) ? 'class' : 'number', text];
  return { name, kind: kind as Slot['kind'], type };
}

function viewsOf({ buffer }: Memory): Record<Element, Numbers> {
  return {
    f64: new Float64Array(buffer),
    i32: new Int32Array(buffer),
    u32: new Uint32Array(buffer),
    u16: new Uint16Array(buffer),
    u8: new Uint8Array(buffer),
  };
}

export class Kernel<Routines> {
  /** For the routines that take addresses. */
  readonly direct: Exports & Readonly<Record<string, Routine>>;
  readonly #signatures: Signatures;
  readonly #slots = new Map<Fields, Slot[]>();
  #views: Record<Element, Numbers>;
  /** The arrays that the current call writes, and where. */
  #results: { array: Numbers; type: Element; first: number }[] = [];

  constructor(binaries: readonly string[], signatures: Signatures) {
    this.direct = instantiate(binaries) as Kernel<Routines>['direct'];
    this.#signatures = signatures;
    this.#views = viewsOf(this.direct.memory);
  }

  /** A boolean comes back as 0 or 1. */
  call<Name extends keyof Routines & string>(name: Name, values: Routines[Name]): number {
    return this.within(() => {
      this.#results = [];
      const slots = this.#slotsOf(this.#signatures.routines[name]);
      const result = this.direct[name](...slots.map((slot) => this.#place(slot, fieldOf(values, slot))));
      for (const { array, type, first } of this.#results)
        array.set(this.#view(type).subarray(first, first + array.length));
      return result;
    });
  }

  /** Frees whatever `work` holds. */
  within<Result>(work: () => Result): Result {
    const top = this.direct.top.value;
    try {
      return work();
    } finally {
      this.direct.top.value = top;
    }
  }

  /** Copies a value in once for many calls. `type` is as the routines declare it. Nothing is copied back. */
  hold(type: string, value: object): Held {
    return new Held(this.#place(slotOf(type, type), value));
  }

  /** So many doubles. */
  zeros(length: number): Held {
    const first = this.#reserve('f64', length);
    this.#view('f64').fill(0, first, first + length);
    return new Held(8 * first);
  }

  /** Of doubles. It is emptied when the memory grows, as it may in any of the other methods. */
  view({ address }: Held): Float64Array {
    return new Float64Array(this.direct.memory.buffer, address, this.#view('i32')[address / 4 - 1]);
  }

  #view(type: Element): Numbers {
    if (this.#views.u8.length === 0) this.#views = viewsOf(this.direct.memory);
    return this.#views[type];
  }

  /** Returns the index in the view of that type. */
  #reserve(type: Element, length: number): number {
    const bytes = this.#views[type].BYTES_PER_ELEMENT;
    return (this.direct.reserve(length, bytes) >>> 0) / bytes;
  }

  #slotsOf(fields: Fields): Slot[] {
    if (!this.#slots.has(fields))
      this.#slots.set(
        fields,
        Object.entries(fields).map(([name, text]) => slotOf(name, text)),
      );
    return this.#slots.get(fields)!;
  }

  /** Returns the number, or the address. */
  #place({ kind, type }: Slot, value: unknown): number {
    if (kind === 'number') return Number(value);
    if (value instanceof Held) return value.address;
    if (kind === 'class') return this.#placeObject(type, value);
    if (kind !== 'List') return this.#placeArray(kind, type as Element, value as Numbers);
    const addresses = Uint32Array.from(value as unknown[], (each) => this.#placeObject(type, each));
    return this.#placeArray('In', 'u32', addresses);
  }

  #placeArray(kind: Slot['kind'], type: Element, array: Numbers): number {
    const first = this.#reserve(type, array.length);
    const view = this.#view(type);
    if (kind === 'Out') view.fill(0, first, first + array.length);
    else view.set(array, first);
    if (kind !== 'In') this.#results.push({ array, type, first });
    return first * view.BYTES_PER_ELEMENT;
  }

  /** Fields lie in order, each on a multiple of its size. A class has no booleans, so all but doubles take 4 bytes. */
  #placeObject(name: string, object: unknown): number {
    const slots = this.#slotsOf(this.#signatures.classes[name]);
    const start = 2 * this.#reserve('f64', slots.length);
    let word = start;
    for (const slot of slots) {
      const value = this.#place(slot, fieldOf(object, slot));
      if (slot.kind === 'number' && slot.type === 'f64') {
        word += word % 2;
        this.#view('f64')[word / 2] = value;
        word += 2;
      } else this.#view('u32')[word++] = value;
    }
    return 4 * start;
  }
}

function fieldOf(object: unknown, { name }: Slot): unknown {
  return (object as Record<string, unknown>)[name];
}
