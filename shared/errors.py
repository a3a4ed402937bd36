class SetupError(Exception):
    """Something that the user must put right. Its text is one sentence, shown without a trace."""
