// This card shows the admin from which address each seat of a match was played.

import { userErrorOrThrow } from "../_base/errors.js";
import { adminToken, get } from "../api.js";
import { h } from "../dom.js";
import { count } from "../words.js";
import { card, table } from "./layout.js";

/**
 * @typedef {object} Addresses
 * @property {number} kept_days
 * @property {{ seat: number, player: string, addresses: string[] }[]} seats
 */

/**
 * Return a match's addresses, or null unless this tab is signed in as the admin.
 * @param {string} id
 * @param {Addresses | null} known This is returned if the server cannot answer now.
 * @returns {Promise<Addresses | null>}
 */
export async function loadAddresses(id, known) {
  if (!adminToken.get()) return null;
  try {
    return await get(`/api/admin/matches/${id}/addresses`);
  } catch (thrown) {
    return userErrorOrThrow(thrown).isTokenRefused ? null : known;
  }
}

/** @param {Addresses} addresses */
export function addressesCard({ seats, kept_days }) {
  /** @type {import("./layout.js").Column[]} */
  const columns = [
    ["Player", ({ player }) => h("bdi", {}, player)],
    ["Address", ({ addresses }) => addresses.join(", ") || "Not kept"],
  ];
  const kept = kept_days
    ? `Addresses are kept for ${count(kept_days, "day")}.`
    : "This server keeps no addresses.";
  return card(
    "Who played",
    h(
      "div",
      { class: "addresses" },
      table(columns, seats, ({ seat }) => seat),
    ),
    h("p", { class: "muted" }, `Only the admin sees this. ${kept}`),
  );
}
