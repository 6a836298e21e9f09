"""Errors whose message is written for the person who asked."""


class Refusal(Exception):
    """The request cannot be carried out. The message says why, and what to do instead."""


class Forbidden(Refusal):
    """This person may not do this."""


class Stale(Refusal):
    """Someone else changed the record after this person last saw it."""
