"""Leads: the groups, chains and shared details that are most worth reading (docs/leads.md)."""

from clew.features.leads.analysis.chains import find_chains
from clew.features.leads.analysis.lead import KINDS, Lead, Leads, Link
from clew.features.leads.analysis.ranking import find_leads

__all__ = ["KINDS", "Lead", "Leads", "Link", "find_chains", "find_leads"]
