"""A workspace's private Neo4j server: started when needed, shared, and ended when idle."""

from graph.server.home import keep_awake, touch
from graph.server.launch import Runtime, count_cores, java_environment
from graph.server.lifecycle import Status, end_if_halted, ensure_running, status, stop
from graph.server.room import check_write

__all__ = [
    "Runtime",
    "Status",
    "check_write",
    "count_cores",
    "end_if_halted",
    "ensure_running",
    "java_environment",
    "keep_awake",
    "status",
    "stop",
    "touch",
]
