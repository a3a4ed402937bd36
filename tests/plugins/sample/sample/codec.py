from parlour.plugin import Codec, LineFramer, Refusal, Refused
from sample.bids import Bid, Word
from sample.realm import Hello


class AuctionCodec(Codec):
    def framer(self):
        return LineFramer(100)

    def parse(self, frame):
        match frame.split():
            case ["HELLO", name]:
                return Hello(name)
            case [digit] if digit in set("0123456789"):
                return Bid(int(digit))
        raise Refusal("unknown", "send HELLO and a name, or a digit")

    def render(self, event):
        if isinstance(event, Word):
            return f"{event.text}\n".encode()
        return b"NO\n" if isinstance(event, Refused) else b""


CODEC = AuctionCodec
