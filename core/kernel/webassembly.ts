/** The part of the WebAssembly API that is used. Node's type definitions leave it to those of the browser. */

export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): void;
}

export type Routine = (...args: number[]) => number;

declare const WebAssembly: {
  validate(binary: Uint8Array): boolean;
  Memory: new (limits: { initial: number }) => Memory;
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export function newMemory(): Memory {
  return new WebAssembly.Memory({ initial: 1 });
}

/** The exports of the first of the binaries that this runtime can run. They are in base 64. */
export function instantiate(binaries: readonly string[], memory?: Memory): unknown {
  for (const text of binaries) {
    const binary = Buffer.from(text, 'base64');
    if (WebAssembly.validate(binary))
      return new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory } }).exports;
  }
  throw new Error('gnssmet needs WebAssembly with SIMD, which this processor or runtime lacks');
}
