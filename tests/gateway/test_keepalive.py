import socket

import pytest

from gateway import keepalive
from gateway.service import Gateway
from tests.hanze.dialogue import greeted
from tests.support.waiting import until


@pytest.mark.skipif(not hasattr(socket, "TCP_KEEPIDLE"), reason="this stands in for macOS on Linux")
def test_each_accepted_socket_gets_its_idle_time_under_the_name_that_macos_has(serve, monkeypatch):
    option = socket.TCP_KEEPIDLE
    stack = serve(gateway={"keepalive_seconds": 44})
    monkeypatch.setattr(keepalive, "IS_INHERITED", False)
    monkeypatch.setattr(socket, "TCP_KEEPALIVE", option, raising=False)
    monkeypatch.delattr(socket, "TCP_KEEPIDLE")
    gateway = stack.services["gateway"]
    # A connection must not be able to inherit the right value from its listening socket.
    for server in gateway._servers:
        server.sockets[0].setsockopt(socket.IPPROTO_TCP, option, 7200)
    greeted(stack)
    (connection,) = gateway._connections.values()
    accepted = connection._transport.get_extra_info("socket")
    assert accepted.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
    assert accepted.getsockopt(socket.IPPROTO_TCP, option) == 11


@pytest.mark.skipif(not keepalive.IS_INHERITED, reason="only Linux hands the options down")
def test_a_client_inherits_every_option_even_while_the_gateway_starts(serve, cleanup, monkeypatch):
    new_port = Gateway.new_port

    def connect_meanwhile(gateway, realm, variant):
        if realm == "hanze":
            cleanup(socket.create_connection(("127.0.0.1", gateway._settings.realm(realm).port)))
        return new_port(gateway, realm, variant)

    monkeypatch.setattr(Gateway, "new_port", connect_meanwhile)
    stack = serve(gateway={"keepalive_seconds": 44})
    until(lambda: stack.services["gateway"]._connections)
    (connection,) = stack.services["gateway"]._connections.values()
    option = connection._transport.get_extra_info("socket").getsockopt
    assert option(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
    names = ("TCP_NODELAY", "TCP_KEEPIDLE", "TCP_KEEPINTVL", "TCP_KEEPCNT", "TCP_USER_TIMEOUT")
    values = [option(socket.IPPROTO_TCP, getattr(socket, name)) for name in names]
    assert values == [1, 11, 11, 3, 44_000]
