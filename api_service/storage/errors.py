"""Why storage declines a request. The message is a sentence for whoever asked."""


class NotStored(Exception):
    pass


class Conflict(Exception):
    pass
