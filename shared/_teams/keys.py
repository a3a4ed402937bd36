"""These functions make and hash a team's two secrets: the key in its login, and its token."""

import hashlib
import re
import secrets

SEPARATOR = "_"
# This alphabet has no I, L, O or U, so a key is easy to read from paper.
_ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz"
_EASILY_CONFUSED = str.maketrans("ilo", "110")
KEY_LENGTH = 11  # This gives almost 55 random bits.

# This matches a word that could hold a key, even if a character or two of the key are missing.
KEY_LIKE = re.compile(
    r"(?<![0-9a-z])(?=[a-z]*+[0-9])(?=[0-9]*+[a-z])[0-9a-z]{9,}", re.IGNORECASE | re.ASCII
)


def new_key() -> str:
    """Return a key with at least two digits and two letters, so that it is not like a word."""
    while True:
        key = "".join(secrets.choice(_ALPHABET) for _ in range(KEY_LENGTH))
        if 2 <= sum(character.isdigit() for character in key) <= KEY_LENGTH - 2:
            return key


def new_token() -> str:
    return secrets.token_hex(20)


def hash_key(key: str) -> str:
    """Return the hash of a key. Case is ignored, and I, L and O are read as the digits 1 and 0."""
    return _hash(f"key {key.lower().translate(_EASILY_CONFUSED)}")


def hash_token(token: str) -> str:
    return _hash(f"token {token}")


def _hash(text: str) -> str:
    # A slow hash is not needed, because these secrets are random and no person chose them.
    return hashlib.sha256(f"parlour team {text}".encode(errors="replace")).hexdigest()[:32]
