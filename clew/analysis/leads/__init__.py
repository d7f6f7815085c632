"""Leads: the groups, chains and shared details that are most worth reading (docs/leads.md)."""

from clew.analysis.leads.chains import find_chains
from clew.analysis.leads.lead import KINDS, Lead, Leads, Link
from clew.analysis.leads.ranking import find_leads

__all__ = ["KINDS", "Lead", "Leads", "Link", "find_chains", "find_leads"]
