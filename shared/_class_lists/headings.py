"""This module knows the headings that course systems and teachers use, and what they mean."""

import re
import unicodedata
from enum import Enum, auto

from shared._names.name_keys import visible


class Meaning(Enum):
    PLAYER = auto()
    TEAM = auto()
    GROUP = auto()  # This can be a team, but also a whole class or a lab group.
    LOGIN = auto()
    NAME = auto()
    FIRST_NAME = auto()
    LAST_NAME = auto()
    EMAIL = auto()
    OTHER = auto()  # This word shows only that its row holds headings.


# Each heading is written as `heading_key` gives it. English comes first, then Dutch and German.
_HEADINGS = {
    Meaning.PLAYER: """
        player players playername playernames
        speler spelers spelernaam spelersnaam spieler spielerin spielerinnen spielername""",
    Meaning.TEAM: "team teams teamname teamnames teamnaam teamnamen mannschaft",
    Meaning.GROUP: """
        group groups groupname groep groepen groepsnaam groepnaam gruppe gruppen gruppenname""",
    Meaning.LOGIN: """
        login logins loginname loginid sisloginid username usernames user nickname nicknames
        account accountname netid github githubusername githublogin githubname githubhandle
        gebruikersnaam gebruikersnamen gebruiker inlognaam loginnaam aanmeldnaam bijnaam
        sisaanmeldingsid sisinlogid benutzername benutzernamen benutzer nutzername anmeldename
        benutzerkennung nutzerkennung kennung spitzname sisanmeldeid sisanmeldungsid""",
    Meaning.NAME: """
        name names fullname displayname student students studentname studentnames
        participant participants pupil pupils learner learners member members entrant entrants
        naam namen volledigenaam studenten studentnaam naamstudent deelnemer deelnemers
        leerling leerlingen cursist cursisten
        vollstandigername studentin studentinnen studierende studierender teilnehmer teilnehmerin
        teilnehmerinnen teilnehmende kursteilnehmer schuler schulerin schulerinnen
        nom etudiant etudiants nombre estudiante estudiantes alumno alumnos""",
    Meaning.FIRST_NAME: """
        firstname firstnames givenname forename first initials
        voornaam voornamen roepnaam voorletters vorname vornamen rufname prenom""",
    Meaning.LAST_NAME: "lastname surname familyname achternaam familienaam nachname familienname",
    Meaning.EMAIL: "email emails mail emailaddress emailadres mailadres emailadresse mailadresse",
    Meaning.OTHER: """
        id nr number idnumber studentid studentnumber userid sisuserid orgdefinedid identifier
        githubid section institution department role grade points class course token
        endoflineindicator nummer idnummer studentnummer studentnr tussenvoegsel klas cijfer
        afdeling sectie matrikelnummer matrikelnr matrnr klasse kurs note punkte abteilung
        studiengang""",
}
_MEANINGS = {key: meaning for meaning, keys in _HEADINGS.items() for key in keys.split()}
_TITLE_WORDS = {"list", "roster", "classlist", "lijst", "klassenlijst", "liste", "klassenliste"}


def heading_key(cell: str) -> str:
    """Return the text in lower case, without accents, spaces and punctuation."""
    letters = unicodedata.normalize("NFKD", visible(cell).casefold())
    return "".join(filter(str.isalnum, letters))


def meaning_of(cell: str) -> Meaning | None:
    """Return what the cell means as a heading, or None if it is no heading that we know."""
    return _MEANINGS.get(heading_key(cell))


def heading_words(cell: str) -> set[str]:
    """Return the cell's words that are usual in a heading or a title, such as `class`."""
    words = {heading_key(word) for word in re.split(r"[\s/()]+", cell)}
    return {word for word in words if word in _MEANINGS or word in _TITLE_WORDS}
