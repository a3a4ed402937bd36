import re

from tests.support.stacks import PROJECT


def commands_under(page, heading):
    """Return the first shell block after a heading of a page in docs/."""
    _, section = (PROJECT / "docs" / page).read_text().split(f"# {heading}\n")
    return re.search(r"```sh\n(.*?)```", section, re.DOTALL)[1]
