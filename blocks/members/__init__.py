"""Member countries that trade: what a member adds to the single economy, and what all share.

From neither paper. `docs/members.md` has the equations and their reasons.
"""

from blocks.members.intra_trade import IntraTrade
from blocks.members.sovereign_spread import SovereignSpread

__all__ = ["IntraTrade", "SovereignSpread"]
