/** Three doubles, which may lie inside an array. Routines change them in place, and allocate nothing. */
import { Values } from '../base/arrays.as';

@unmanaged
export class Vector {
  x: f64;
  y: f64;
  z: f64;

  @inline set(x: f64, y: f64, z: f64): Vector {
    this.x = x;
    this.y = y;
    this.z = z;
    return this;
  }

  @inline setScaled(a: Vector, factor: f64): Vector {
    return this.set(factor * a.x, factor * a.y, factor * a.z);
  }

  @inline addScaled(a: Vector, factor: f64): Vector {
    return this.set(this.x + factor * a.x, this.y + factor * a.y, this.z + factor * a.z);
  }

  @inline setCross(a: Vector, b: Vector): Vector {
    return this.set(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
  }

  @inline dot(other: Vector): f64 {
    return this.x * other.x + this.y * other.y + this.z * other.z;
  }

  @inline norm(): f64 {
    return sqrt(this.dot(this));
  }
}

/** The three from place `at` on. */
export function vectorAt(values: Values<f64>, at: i32): Vector {
  return changetype<Vector>(values.addressOf(at));
}
