"""Online bipartite matching: each arrival gets an offline node at once, and for good.

The methods are those of Borodin, Karavasilis and Pankratov 2019. Begin with ``min_degree``.
"""

from .._core.exports import adopt_classes as _adopt_classes
from ._matcher import Matcher, match
from ._simulation import competitive_ratio

__all__ = ["Matcher", "competitive_ratio", "match"]
_adopt_classes(globals())
