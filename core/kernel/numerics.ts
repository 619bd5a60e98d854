/** The loops that a solution spends its time in: kernel/numerics.as.ts. */
import { Kernel } from './kernel.ts';
import { FUSED_BASE64, PLAIN_BASE64, type Routines, SIGNATURES } from './numerics-binary.ts';

let shared: Kernel<Routines> | undefined;

/** A thread has one, because each WebAssembly memory reserves gigabytes of addresses. */
export function numerics(): Kernel<Routines> {
  shared ??= new Kernel([FUSED_BASE64, PLAIN_BASE64], SIGNATURES);
  return shared;
}
