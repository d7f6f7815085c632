"""Findings: `citing` turns passages into citations, and `checking` loads what was pinned.

To pin, build a `graph.model.findings.Finding` from `citing.citations` and `citing.name_members`,
and hand it to `graph.findings.save_finding`. To read, call `checking.load_findings`.
"""
