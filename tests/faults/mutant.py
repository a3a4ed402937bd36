"""Runs `parlour` with one safeguard removed from its Lua scripts.

For example: python -m tests.faults.mutant fencing run game
"""

import sys

from parlour.cli import main
from shared.streams import scripts

MUTATIONS = {
    "fencing": ("COMMIT", "if lease ~= ARGV[3 * n] then return 0 end"),
    "deduplication": ("PUBLISH", "if batch <= stored then return 1 end"),
}

if __name__ == "__main__":
    name, safeguard = MUTATIONS[sys.argv.pop(1)]
    (source,) = (source for source in scripts.ALL if safeguard in source)
    _, body = source.replace(safeguard, "").split("\n", 1)
    setattr(scripts, name, scripts._script(body))
    main()
