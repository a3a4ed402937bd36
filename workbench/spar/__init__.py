"""`parlour spar`: who meets whom, playing those matches, and what they add up to."""
