/** Keeps numbers in bounds. */

/** `least` wins if the bounds cross. @param {number} n @param {number} least @param {number} most */
export const clamp = (n, least, most) => Math.max(least, Math.min(most, n));

/** A share of a picture's side, for a mark that must stay in sight. @param {number} share */
export const inset = (share) => clamp(share, 0.01, 0.99);
