"""A Spar's checks, in a chain: draft, then station keeping, whose loads go to stability, the piles and worn chain."""

from analyses.checks.spar import anchors, chain_life, draft, mooring, stability

CHECKS = (*draft.CHECKS, *mooring.CHECKS, *stability.CHECKS, *anchors.CHECKS, *chain_life.CHECKS)
