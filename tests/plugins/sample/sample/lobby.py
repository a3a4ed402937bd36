"""The lobby of the sample protocol, which starts matches only for tournaments."""

from parlour.plugin import ManagedLobby, Refusal, Visitor, label_of, with_limits
from sample.bids import Options
from sample.realm import AuctionSettings


class AuctionLobby(ManagedLobby[Visitor, AuctionSettings]):
    visitor_type, settings_type = Visitor, AuctionSettings

    def on_command(self, visitor, command):
        if visitor.name or self.visitors.find(command.name):
            raise Refusal("name_taken", "you have a name, or that one is taken")
        self.rename(visitor, command.name)

    def on_action_without_match(self, visitor, action):
        raise Refusal("no_match", "wait for BID")

    def on_depart(self, visitor):
        pass

    def on_match_end(self, ended, players):
        pass

    def tournament_terms(self, asked):
        return with_limits(asked, self.settings.turn_seconds, None)

    def start_pairing(self, tournament, pairing, players):
        terms, label = tournament.terms, label_of(tournament, pairing)
        options = Options(terms.turn_seconds)
        return self.start_match(terms.game, players, options, label=label, tournament=tournament.id)


LOBBY = AuctionLobby
