"""Each judge holds every field of one kind of result to the promises of the manual, and raises ``Wrong`` if one fails.

Any valid answer passes, whether or not it is the one that the library gives with no fault. With no noise, the
promises with noise become the exact ones, so most are written once.
"""
