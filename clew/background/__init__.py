"""Loads, retries and removals that run detached, and so outlive the tab and the app."""

from clew.background.control import dismiss, list_jobs, resume, start, stop
from clew.background.record import Job, Order

__all__ = ["Job", "Order", "dismiss", "list_jobs", "resume", "start", "stop"]
