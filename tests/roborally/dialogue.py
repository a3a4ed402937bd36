"""Provides the steps that many RoboRally tests share."""

NOT_ALLOWED = "MESSAGE_NOT_ALLOWED_IN_CURRENT_STATE"
ADMIN = {"admin_password": "boss"}


def greeted(stack):
    client = stack.connect("roborally")
    client.skip_to("AWAITING_REGISTRATION")
    return client


def introduced(stack):
    client = greeted(stack)
    password = stack.settings.roborally.password
    assert client.ask(f"INTRODUCE | Test | {password}") == "INTRODUCTION_SUCCESSFUL"
    return client


def registered(stack, *names):
    """Return a registered client for each name. Each has read all that it was sent."""
    clients = []
    for name in names:
        clients.append(introduced(stack))
        clients[-1].name = name
        assert clients[-1].ask(f"REGISTER | {name}") == "REGISTRATION_SUCCESSFUL"
        for client in clients:
            client.expect(f"NEW_PLAYER | {name}")
    return clients


def news(client):
    """Return all lines that the server has sent to the client so far."""
    client.send("SERVER_VERSION")
    return list(iter(client.line, "VERSION | 1.2.1 (Turnier RC 2)"))


def promote(client):
    client.send("REQUEST_ADMIN_PRIVILEGES | boss")
    client.skip_to("ADMIN_PRIVILEGES_GRANTED")


def gather(clients, game="g", scenario="First Steps", seed=42):
    for client in clients:
        first = client is clients[0]
        client.send(
            f"CREATE_GAME | {scenario} | {game} | {seed}" if first else f"JOIN_GAME | {game}"
        )
        client.skip_to(f"PLAYER_JOINED | {client.name}")
    for client in clients:
        news(client)


def start(clients, **game):
    """Start the game, and wait until everyone has been asked for a direction."""
    gather(clients, **game)
    clients[0].send("START_GAME")
    for client in clients:
        client.skip_to("CHOOSE | SPAWN_DIRECTION")
        news(client)


def deal(clients):
    """Play from `start` until the first cards are dealt, and return those hands."""
    for client in clients:
        client.send("GAME_CHOICE | SPAWN_DIRECTION | 0")
    hands = [client.skip_to("CHOOSE | PROGRAMMING").split(" | ")[3:] for client in clients]
    for client in clients:
        news(client)
    return hands


def race_in_silence(client, game):
    """Play a whole game in which every choice times out at once, and return its lines."""
    gather([client], game=game)
    client.send("SET_TIMEOUTS | 0 | 0 | 0 | 0 | 0", "START_GAME")
    return list(iter(client.line, f"PLAYER_LEFT | {client.name}"))
