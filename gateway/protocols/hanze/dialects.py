"""These are the texts in which the two original Hanze servers differ.

Clients compare them character by character, so they must not change.
"""

GREETINGS = {
    "2021": ("New Game Server [Version 1.0]", "(C) Copyright 2021 Hanzehogeschool Groningen"),
    "classic": (
        "Strategic Game Server Fixed [Version 1.1.0]",
        "(C) Copyright 2015 Hanzehogeschool Groningen",
    ),
}

_CLASSIC = {
    "unknown_command": "Unsupported command: '{}'",
    "not_logged_in": "Not logged in",
    "no_name": "No name entered",
    "already_logged_in": "Already logged in",
    "invalid_name": "Invalid name",
    "name_taken": "Duplicate name exists",
    "unknown_get": "Unknown GET argument: '{}'",
    "no_game": "No game name entered",
    "unknown_game": "Unknown game: '{}'",
    "in_match": "Currently in match",
    "tournament": "Tournament in progress",
    "illegal_arguments": "Illegal argument(s) for command",
    "empty_argument": "No player name or game name entered",
    "unknown_player": "Unknown player: '{}'",
    "target_in_match": "Other player currently in match",
    "challenge_self": "Cannot challenge self",
    "invalid_challenge": "Invalid challenge number '{}'",
    "no_move": "No move entered",
    "no_match": "Not in any match",
    "not_your_turn": "Not your turn",
    "unknown_topic": "Unknown command '{}'.",
    "too_long": "Payload too large",
    "message_too_long": "Messages should not contain more than 140 characters",
    "message_to_self": "It is pointless to send a message to yourself {}",
    # No text of the original servers is known for the following errors.
    "chat_disabled": "Chat is disabled",
    "chat_too_fast": "Too many messages",
    "subscriptions_disabled": "Subscribing is disabled",
    "challenges_disabled": "Challenges are disabled",
    "unavailable": "Server cannot start new matches now",
}

ERRORS = {
    "classic": _CLASSIC,
    "2021": _CLASSIC
    | {
        "unknown_command": "unknown command",
        "not_logged_in": "not logged in",
        "already_logged_in": "already logged in",
        "invalid_name": "invalid name specified",
        "name_taken": "duplicate name exists",
        "unknown_game": "invalid game type",
        "unknown_player": "player not found",
        "invalid_challenge": "invalid challenge",
        "no_move": "missing arguments",
        "no_match": "Player is not in a match currently",
    },
}
