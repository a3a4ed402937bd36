"""This module is the RoboRally bot's client, which joins or creates a game and plays it."""

import asyncio

from bots.client import BotOptions, connect
from bots.roborally.driver import Driver
from bots.roborally.seating import Seating
from bots.roborally.session import Session
from shared._games.levels import RANDOM


async def play(options: BotOptions) -> None:
    profile, chance = "random" if options.level() == RANDOM else "planner", options.chance()
    async with connect(options) as wire:
        session = Session(wire)
        await session.register(options)
        seating, played = Seating(session, options, chance), 0
        while options.wants_more(played):
            await seating.until_started()
            await _race(session, options, Driver(session.name, profile, chance))
            played += 1


async def _race(session: Session, options: BotOptions, driver: Driver) -> None:
    while (fields := await session.hear()) != ["PLAYER_LEFT", session.name]:
        driver.note(fields)
        if driver.is_asked(fields):
            await options.think()
            # Planning runs in a thread, so that many bots do not block the process's other work.
            session.send(await asyncio.to_thread(driver.answer, fields))
