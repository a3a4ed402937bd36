"""Delivers chat, limits its rate and keeps the recent public messages."""
