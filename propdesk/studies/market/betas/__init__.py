"""Duration betas and regression betas of sectors, and the betas of the user's properties."""

from propdesk.studies.market.betas.study import STUDY

__all__ = ["STUDY"]
