# Compiled apart, but with the same signatures.

from .weighted_narrow import Pairing as Pairing
from .weighted_narrow import likely_edges as likely_edges
from .weighted_real import assign as assign
from .weighted_real import suitor as suitor
