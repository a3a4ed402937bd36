// This module loads the seasons, and draws the control that chooses one.

import { get } from "../api.js";
import { field, query, select } from "./layout.js";

/** @typedef {{ id: number, name: string, current: boolean }} Season */

/**
 * Return all seasons, newest first.
 * @returns {Promise<Season[]>}
 */
export const loadSeasons = async () => (await get("/api/seasons")).seasons;

/**
 * Return the name of a season. One that began during the latest load has only its number yet.
 * @param {Season[]} seasons
 * @param {number} id
 */
export const seasonName = (seasons, id) =>
  seasons.find((season) => season.id === id)?.name ?? `Season ${id}`;

/**
 * Return the `season` for a link. A page that follows the current season links to pages that do.
 * @param {number} shown The id of the season that this page shows.
 */
export const linkedSeason = (shown) => (query.season ? shown : null);

/**
 * Return a field that sends its form when a season is chosen, or nothing if there is only one.
 * @param {Season[]} seasons
 * @param {number} shown The id of the season that this page shows.
 */
export function seasonPicker(seasons, shown) {
  const options = seasons.map(({ id, name }) => [id, name]);
  const control = select("season", options, shown);
  // A new drawing gives this handler to the old element, so it must not refer to `control`.
  control.onchange = (event) =>
    /** @type {HTMLSelectElement} */ (event.target).form?.requestSubmit();
  return seasons.length > 1 && field("Season", control);
}
