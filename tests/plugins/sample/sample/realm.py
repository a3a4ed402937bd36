from parlour.plugin import Message, Port, Realm, RealmSettings, Seconds, tagged


class Hello(Message, frozen=True, tag=tagged("auction")):
    name: str


class AuctionSettings(RealmSettings):
    port: Port = 7790
    turn_seconds: Seconds = 10


REALM = Realm("auction", "Auction", (), AuctionSettings)
