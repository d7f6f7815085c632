/** The time that the list is being read at, which the picture marks. */

/** @type {(span: number[] | null) => void} */
let listener = () => {};

/** @param {typeof listener} next */
export const onReading = (next) => void (listener = next);

/** @param {number[] | null} span its first minute, and the first after it */
export const showReading = (span) => listener(span);
