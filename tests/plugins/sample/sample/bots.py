from parlour.plugin import connect


async def play(orders):
    chance, played = orders.chance(), 0
    async with connect(orders) as wire:
        wire.send(f"HELLO {orders.name}")
        while orders.wants_more(played):
            line = await wire.line()
            played += line == "OVER"
            if line == "BID":
                wire.send(str(chance.randrange(10)))


BOTS = {"bids": play}
