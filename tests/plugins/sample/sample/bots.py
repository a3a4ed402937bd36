from parlour.plugin import connect


async def play(options):
    chance, played = options.chance(), 0
    async with connect(options) as wire:
        wire.send(f"HELLO {options.name}")
        while options.wants_more(played):
            line = await wire.line()
            played += line == "OVER"
            if line == "BID":
                wire.send(str(chance.randrange(10)))


BOTS = {"bids": play}
