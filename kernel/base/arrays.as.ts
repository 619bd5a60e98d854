/**
 * How the kernel's routines get their arguments. An exported routine takes numbers, these arrays, `@unmanaged` classes
 * of them, and lists of such classes. core/kernel/ copies them in by name, and copies the results back.
 */

@unmanaged
export class Values<T> {
  @inline get length(): i32 {
    return load<i32>(changetype<usize>(this) - 4);
  }

  @inline @operator('[]') get(i: i32): T {
    return load<T>(this.addressOf(i));
  }

  @inline @operator('[]=') set(i: i32, value: T): void {
    store<T>(this.addressOf(i), value);
  }

  @inline addressOf(i: i32): usize {
    return changetype<usize>(this) + (usize(i) << alignof<T>());
  }

  /** The same memory from `i` on, which has no `length`. */
  @inline from(i: i32): Values<T> {
    return changetype<Values<T>>(this.addressOf(i));
  }

  @inline clear(count: i32): void {
    memory.fill(changetype<usize>(this), 0, usize(count) << alignof<T>());
  }

  fill(value: T): Values<T> {
    for (let i = 0, count = this.length; i < count; i++) this[i] = value;
    return this;
  }
}

export type In<T> = Values<T>;
/** It starts as zeros. */
export type Out<T> = Values<T>;
export type InOut<T> = Values<T>;
export type List<T> = Values<T>;

/** Arrays start on a cache line, so that no load of two doubles need straddle one. */
const LINE_BYTES: u64 = 64;
/** Each growth empties the caller's views, so it goes in steps of at least 4 MB. */
const LEAST_GROWTH_PAGES = 64;

/** Memory is a stack. The caller frees it by setting this back. */
export let top: usize = __heap_base;

/** Room for an array, which is not cleared. It traps if the memory cannot grow. */
export function reserve(length: i32, elementBytes: i32): usize {
  const start = (u64(top) + 4 + LINE_BYTES - 1) & ~(LINE_BYTES - 1);
  const end = start + u64(length) * u64(elementBytes);
  // A vector may be loaded from an array's last element.
  const lackingPages = i32((end + 16) >> 16) + 1 - memory.size();
  if (lackingPages > 0 && memory.grow(max(lackingPages, LEAST_GROWTH_PAGES)) < 0) unreachable();
  top = usize(end);
  store<i32>(usize(start) - 4, length);
  return usize(start);
}

/** They last until the routine returns. */
export function zeros<T>(length: i32): Values<T> {
  const values = changetype<Values<T>>(reserve(length, sizeof<T>()));
  values.clear(length);
  return values;
}

/** An `@unmanaged` class whose fields are zero. It lasts as `zeros` do. */
export function blank<T>(): T {
  return changetype<T>(zeros<u8>(i32(offsetof<T>())));
}
