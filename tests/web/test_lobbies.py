from tests.hanze.dialogue import EARLIER, greeted, in_match, logged_in
from tests.okey.dialogue import QUICK, in_game
from tests.support.tournaments import Admin
from tests.support.waiting import until
from tests.web.watching import running


def once_there_are(total, stack, path, **params):
    until(lambda: stack.get(path, **params)["total"] == total)
    return stack.get(path, **params)


def test_those_online_are_listed_with_their_match_and_the_nameless_counted(serve):
    stack = serve(hanze=EARLIER)
    greeted(stack)
    in_match(stack)
    logged_in(stack, "Carol")
    (match,) = running(stack)
    online = once_there_are(3, stack, "/api/online")
    listed = [(one["player"], one["match"]) for one in online["players"]]
    assert (listed, online["unnamed"]) == ([("alice", match), ("bob", match), ("Carol", None)], 1)
    assert stack.get("/api/online", realm="hanze", offset=2)["players"] == online["players"][2:]
    assert "hanze" in stack.http.get("/api/online?realm=go").json()["detail"]


def test_public_chat_is_listed_newest_first_and_private_chat_is_not(serve):
    stack = serve(hanze={"private_messages": True})
    alice, _ = logged_in(stack, "alice"), logged_in(stack, "bob")
    for line in ('message "bob" "psst"', *(f'message "{n}"' for n in range(12))):
        alice.send(line)
        assert alice.skip_to(("OK", "ERR")) == "OK"
    messages = once_there_are(12, stack, "/api/chat")["messages"]
    assert [message["text"] for message in messages] == [str(n) for n in reversed(range(12))]


def test_refused_lines_are_public_at_once_in_a_game_that_hides_nothing(serve):
    stack = serve(hanze=EARLIER)
    greeted(stack).ask("dance")
    _, bob = in_match(stack, names=("alice", "Bob"))
    bob.ask("move 4")
    assert once_there_are(2, stack, "/api/refusals")["refusals"][1]["player"] == ""
    (refusal,) = stack.get("/api/refusals", player="BOB")["refusals"]
    assert (refusal["line"], [refusal["match"]]) == ("move 4", running(stack))
    assert "opponent's turn" in refusal["reason"]


def test_a_line_that_could_show_a_rack_is_for_the_admin_until_the_match_ends(serve):
    stack = serve(okey=QUICK)
    admin, (stayer, leaver, *_) = Admin(stack), in_game(stack)
    (match,) = running(stack)
    stayer.request("PUTT", "1:RED", "2:RED")
    leaver.request("LLOB")  # The rack stays in play for whoever takes the seat.
    leaver.request("PUTT", "3:RED", "4:RED")
    public = once_there_are(2, stack, "/api/refusals")["refusals"]
    shown = [(one["match"], one["withheld"], one["line"], one["reason"]) for one in public]
    assert shown == [(None, True, None, None), (match, True, None, None)]
    private = admin.do("/api/refusals", "GET")["refusals"]
    assert [one["line"] for one in private] == ["PUTT …"] * 2

    admin.do(f"/api/admin/matches/{match}/abort")
    stack.recorded(1, "aborted")
    assert stack.get("/api/refusals")["refusals"] == private
