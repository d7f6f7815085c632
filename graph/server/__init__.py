"""A workspace's private Neo4j server: started when needed, shared, and ended when idle."""

from graph.server.disk_space import check_write
from graph.server.home import DRAFT, keep_awake, touch, write_lock
from graph.server.launch import Runtime, count_cores, java_environment
from graph.server.lifecycle import Status, end_if_halted, ensure_running, replacement, status, stop

__all__ = [
    "DRAFT",
    "Runtime",
    "Status",
    "check_write",
    "count_cores",
    "end_if_halted",
    "ensure_running",
    "java_environment",
    "keep_awake",
    "replacement",
    "status",
    "stop",
    "touch",
    "write_lock",
]
