"""The applications of WP 2965 (section 4) and WP 2802 (section 5), on the euro area's history."""

from scenarios.papers.applications.application import Application
from scenarios.papers.applications.countercyclical import countercyclical_rules
from scenarios.papers.applications.episode_shocks import inflation_surge_study, pandemic_study
from scenarios.papers.applications.episodes import pandemic_and_surge
from scenarios.papers.applications.projections import fiscal_projection
from scenarios.papers.applications.stance import neutral_stance

__all__ = [
    "Application",
    "countercyclical_rules",
    "fiscal_projection",
    "inflation_surge_study",
    "neutral_stance",
    "pandemic_and_surge",
    "pandemic_study",
]
