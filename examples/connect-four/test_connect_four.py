from connect_four import ConnectFour

from parlour.plugin import check_rules


def test_it_keeps_the_contract():
    check_rules(ConnectFour())
