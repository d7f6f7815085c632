/** Minutes since 1970 as dates, ticks and ranges. Times have no zone, so all is done in UTC. */

export const DAY = 1440;
const MONTH = 30.44 * DAY;
const YEAR = 365.25 * DAY;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, DAY, 2 * DAY, 7 * DAY, 14 * DAY];
STEPS.push(...[1, 2, 3, 6].map((n) => n * MONTH));
STEPS.push(...[1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000].map((n) => n * YEAR));

const dateOf = (/** @type {number} */ minute) => new Date(minute * 60_000);
/** The years 1 to 9999. */
export const LIMITS = ["0001-01-01T00:00Z", "9999-12-31T23:59Z"].map((t) => Date.parse(t) / 60_000);

/** ISO 8601, cut to what a period of `length` minutes needs. @param {number} minute @param {number} length */
export function iso(minute, length) {
  const size = length >= 365 * DAY ? 4 : length >= 28 * DAY ? 7 : length >= DAY ? 10 : 16;
  return dateOf(minute).toISOString().slice(0, size);
}

/** @param {number} minute @param {number} length */
export function describe(minute, length) {
  const [year, month, day, clock] = iso(minute, length).split(/[-T]/);
  const words = [day && Number(day), month && MONTHS[Number(month) - 1], year, clock];
  const prefix = length === 7 * DAY ? "Week of " : length > 31 * DAY && length < 365 * DAY ? "Quarter from " : "";
  return prefix + words.filter(Boolean).join(" ");
}

/** Round times between two, at most `most` of them. @param {number} from @param {number} to @param {number} most */
export function ticks(from, to, most) {
  const step = STEPS.find((one) => (to - from) / one <= most) ?? STEPS[STEPS.length - 1];
  const found = [];
  if (step < MONTH) {
    for (let at = Math.ceil(from / step) * step; at <= to; at += step) found.push(at);
  } else {
    const months = Math.round(step / MONTH);
    const first = dateOf(from).getUTCFullYear() * 12;
    for (let month = first - (first % months); ; month += months) {
      const at = new Date(0).setUTCFullYear(0, month, 1) / 60_000;
      if (at > to) break;
      if (at >= from) found.push(at);
    }
  }
  let above = "";
  return found.map((at) => {
    const [year, month, day, clock] = iso(at, 1).split(/[-T]/);
    const [name, date] = [MONTHS[Number(month) - 1], `${Number(day)} ${MONTHS[Number(month) - 1]}`];
    const [label, context] =
      step < DAY ? [clock, `${date} ${year}`] : step < YEAR ? [step < MONTH ? date : name, year] : [year, ""];
    const fresh = context === above ? "" : context;
    above = context;
    return { at, label, context: fresh };
  });
}

/** A dragged range, widened to the unit that suits its length. @param {number} from @param {number} to */
export function asRange(from, to) {
  const length = to - from;
  const unit = length > 8 * YEAR ? YEAR : length > 8 * MONTH ? MONTH : length > 3 * DAY ? DAY : 1;
  return { since: iso(from, unit), until: iso(to, unit) };
}
