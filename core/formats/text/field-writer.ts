/** Writes fixed-width ASCII straight into bytes, for files with too many numbers to make a string of each. */

const [BLANK, MINUS, POINT, ZERO] = [' ', '-', '.', '0'].map((character) => character.charCodeAt(0));

export class FieldWriter {
  /** Blank beyond `#length`. */
  #bytes = new Uint8Array(4096).fill(BLANK);
  #length = 0;

  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  /** Of ASCII, filled up with blanks if it is shorter than `width`. */
  text(text: string, width = 0): void {
    const start = this.#take(Math.max(width, text.length));
    const bytes = this.#bytes;
    for (let i = 0; i < text.length; i++) bytes[start + i] = text.charCodeAt(i);
  }

  /** Fortran `Iw`, or `Fw.d` of a whole number of its last decimal place. One that does not fit is an error. */
  number(steps: number, width: number, decimals = 0): void {
    const start = this.#take(width);
    const bytes = this.#bytes;
    let at = start + width;
    for (let left = Math.abs(steps), place = 0; (left > 0 || place <= decimals) && at >= start; place++) {
      if (place === decimals && place > 0) bytes[--at] = POINT;
      const higher = Math.floor(left / 10);
      bytes[--at] = ZERO + (left - 10 * higher);
      left = higher;
    }
    if (steps < 0) bytes[--at] = MINUS;
    if (at < start || !Number.isInteger(steps))
      throw new RangeError(`${steps / 10 ** decimals} does not fit ${width} columns`);
  }

  /** Gives where the field starts. */
  #take(width: number): number {
    const start = this.#length;
    this.#length += width;
    if (this.#length > this.#bytes.length) this.#grow();
    return start;
  }

  #grow(): void {
    const larger = new Uint8Array(2 * this.#length).fill(BLANK);
    larger.set(this.#bytes);
    this.#bytes = larger;
  }
}
