"""Pickles of release 0.1.0 look for this class here. ``released`` reads its fields."""


class Hull:
    pass
