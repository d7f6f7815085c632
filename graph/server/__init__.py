"""A workspace's private Neo4j server: started when needed, shared, and ended when idle."""

from graph.server.home import keep_awake, touch
from graph.server.launch import Runtime, count_cores, java_environment
from graph.server.lifecycle import Status, ensure_running, status, stop

__all__ = [
    "Runtime",
    "Status",
    "count_cores",
    "ensure_running",
    "java_environment",
    "keep_awake",
    "status",
    "stop",
    "touch",
]
