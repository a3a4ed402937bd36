// This module says how /team asks for a team's token.

import { teamToken } from "../api.js";

const LOGIN = /^[^_].*_[0-9a-z]{9,13}$/i;

/** @type {import("../_base/sign-in.js").Account} */
export const TEAM = {
  // A token that is typed from paper may have spaces or capitals.
  token: { ...teamToken, set: (typed) => teamToken.set(typed.replace(/\s/g, "").toLowerCase()) },
  title: "Your team",
  label: "Team token",
  help: () =>
    "See your team's matches, each line of your client, and why a line was refused. Your teacher " +
    "gives you the token, together with your login.",
  ifWrong: "That is not a team's token. Check it, or ask your teacher for a new one.",
  ifChanged: "Your team has been reset or removed. Ask your teacher for the new token.",
  faultOf: (typed) =>
    LOGIN.test(typed)
      ? "That is a login, which your client uses as its name. This page needs your team's token, " +
        "which has 40 letters and digits."
      : null,
};
