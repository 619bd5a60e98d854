/** Looking one up is many times quicker than raising ten to it. They are exact up to the 22nd. */
export const POWERS_OF_TEN = Float64Array.from({ length: 100 }, (_, power) => Number(`1e${power}`));
