// @ts-nocheck
// The choice of a season, for the pages that show one.

import { get } from "../api.js";
import { field, query, select } from "./layout.js";

// The season of this page's address, and a control to pick another if there is one.
export async function seasonChoice() {
  const { seasons } = await get("/api/seasons");
  const asked = query.season?.toLowerCase();
  const chosen =
    seasons.find(({ id }) => String(id) === asked) ??
    seasons.find(({ name }) => name.toLowerCase() === asked) ??
    seasons[0];
  const options = seasons.map(({ id, name }) => [id, name]);
  const control = select("season", options, chosen.id);
  control.onchange = () => control.form.requestSubmit();
  return { season: query.season || null, picker: seasons.length > 1 && field("Season", control) };
}
