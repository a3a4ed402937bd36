"""A RoboRally client that finds or makes a game, and races."""

import asyncio

from bots.client import Orders, connect
from bots.roborally.driver import Driver
from bots.roborally.seating import Seating
from bots.roborally.session import Session
from shared.levels import RANDOM


async def play(orders: Orders) -> None:
    profile, chance = "random" if orders.level() == RANDOM else "planner", orders.chance()
    async with connect(orders) as wire:
        session = Session(wire)
        await session.register(orders)
        seating, played = Seating(session, orders, chance), 0
        while orders.wants_more(played):
            await seating.until_started()
            await _race(session, orders, Driver(session.name, profile, chance))
            played += 1


async def _race(session: Session, orders: Orders, driver: Driver) -> None:
    while (fields := await session.hear()) != ["PLAYER_LEFT", session.name]:
        driver.note(fields)
        if driver.is_asked(fields):
            await orders.think()
            # In a thread, so that many planners at once do not stall the process's other work.
            session.send(await asyncio.to_thread(driver.answer, fields))
