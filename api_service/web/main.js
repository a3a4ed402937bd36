// Picks the page by the address. A page module exports `show(main, id)`.

import { h } from "./dom.js";

const [, section, id] = location.pathname.split("/");
const name = id ? { matches: "match", tournaments: "tournament" }[section] : section || "home";
const main = document.getElementById("page");

document.querySelector(`nav a[href="/${section}"]`)?.setAttribute("aria-current", "page");
try {
  const page = await import(`./pages/${name}.js`);
  await page.show(main, id);
} catch (error) {
  main.replaceChildren(
    h("h1", {}, error.status === 404 ? "Not found" : "This page cannot be shown"),
    h("p", { class: "lead", role: "alert" }, error.message),
    h("p", {}, h("a", { href: "/" }, "Back to the home page")),
  );
  if (error.status === undefined) throw error;
}
