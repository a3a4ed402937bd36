// @ts-nocheck
import { adminToken, games as knownGames, get, keepFresh } from "../api.js";
import { outcome } from "../admin/actions.js";
import { botsCard } from "../admin/bots.js";
import { entrantsCard } from "../admin/entrants.js";
import { newTournament } from "../admin/new-tournament.js";
import { resultCards } from "../admin/results.js";
import { matchRows, playerRows, tournamentRows } from "../admin/rosters.js";
import { settingsCard } from "../admin/settings.js";
import { h, patch } from "../dom.js";
import { card, field, heading } from "../parts/layout.js";
import { isOpen } from "../parts/tournament-words.js";

const ROWS = 200;

export async function show(main) {
  if (!adminToken.get() || !(await tokenIsRight())) await signIn(main);
  const games = await knownGames();
  const served = [...games.values()].filter((game) => Object.keys(game.ports).length);
  const [tournaments, matches, players] = [0, 1, 2].map(() => h("div", { class: "roster" }));
  const entrants = h("div", { class: "stack" });

  async function refresh() {
    const [listed, running, online] = await Promise.all([
      get("/api/tournaments", { limit: 20 }),
      get("/api/matches", { status: "live", limit: ROWS }),
      get("/api/admin/connections"),
    ]);
    const open = await Promise.all(
      listed.tournaments
        .filter(isOpen)
        .map(({ id }) => get(`/api/tournaments/${id}`, { rounds: "none" })),
    );
    entrants.hidden = !open.length;
    patch(
      entrants,
      open.map((one) => entrantsCard(one, online.connections, games, refresh)),
    );
    patch(tournaments, tournamentRows(listed.tournaments, games, refresh));
    patch(matches, matchRows(running, games, refresh));
    patch(players, playerRows(online, games, refresh));
  }

  function signOut() {
    adminToken.forget();
    location.reload();
  }

  const { corrections, season, space } = await resultCards(games);
  main.replaceChildren(
    heading("Admin", h("button", { onclick: signOut }, "Sign out")),
    outcome,
    h(
      "div",
      { class: "columns" },
      h(
        "div",
        { class: "stack" },
        card("Tournaments", tournaments),
        entrants,
        newTournament(served, refresh),
        card("Running matches", matches),
        card("Players", players),
        corrections,
      ),
      h("div", { class: "stack" }, botsCard(served, refresh), season, space, await settingsCard()),
    ),
  );
  await keepFresh(refresh);
}

async function tokenIsRight() {
  try {
    await get("/api/admin/token");
    return true;
  } catch (error) {
    adminToken.forget();
    if (error.status !== 401) throw error;
    return false;
  }
}

function signIn(main) {
  return new Promise((resolve, reject) => {
    const token = h("input", {
      type: "password",
      required: true,
      autocomplete: "current-password",
    });
    const problem = h("p", { class: "notice failed whole", role: "alert", hidden: true });
    async function onsubmit(event) {
      event.preventDefault();
      adminToken.set(token.value.trim());
      if (await tokenIsRight().catch(reject)) return resolve();
      problem.hidden = false;
      problem.textContent = "That is not the admin token.";
    }
    main.append(
      h(
        "div",
        { class: "sign-in" },
        heading("Admin"),
        card(
          null,
          h(
            "form",
            { class: "form", onsubmit },
            h(
              "p",
              { class: "whole" },
              h("code", {}, "parlour serve"),
              " shows the token when it starts, and ",
              h("code", {}, "parlour admin-token"),
              " at any time. Only this tab keeps it.",
            ),
            h("div", { class: "whole" }, field("Admin token", token)),
            problem,
            h("button", { class: "primary" }, "Sign in"),
          ),
        ),
      ),
    );
    token.focus();
  });
}
