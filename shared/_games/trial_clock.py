"""Holds the one limit on a turn that both the game service and the API need to know."""

# A player who was unresponsive in their last match is "on trial" in the next one: they get this
# long to answer their first prompt.
TRIAL_S = 2.0
