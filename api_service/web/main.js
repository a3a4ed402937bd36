// This module picks the page by the address. A page's module exports `show(main, id)`.

import { UserError, errorPage } from "./_base/errors.js";
import { retryDuringOutage } from "./_base/outage.js";
import { get } from "./api.js";
import { patch } from "./dom.js";

/** @type {Record<string, string>} */
const PAGES_WITH_ID = { matches: "match", tournaments: "tournament" };
const [, section, id] = location.pathname.split("/");
const name = id ? PAGES_WITH_ID[section] : section || "home";
const main = /** @type {HTMLElement} */ (document.getElementById("page"));

/** A browser never repeats a failed import, so after an outage the whole page is loaded again. */
async function importPage() {
  try {
    return await import(`./pages/${name}.js`);
  } catch (error) {
    let tries = 0;
    await retryDuringOutage(() => {
      tries += 1;
      return get("/api/games");
    });
    if (tries > 1) location.reload();
    throw error;
  }
}

document.querySelector(`nav a[href="/${section}"]`)?.setAttribute("aria-current", "page");
try {
  const page = await importPage();
  await retryDuringOutage(async () => {
    main.replaceChildren();
    await page.show(main, id);
  });
} catch (error) {
  patch(main, errorPage(/** @type {Error} */ (error)));
  if (!(error instanceof UserError)) throw error;
}
