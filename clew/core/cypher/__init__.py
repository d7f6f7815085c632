"""A Cypher result as a scope, a relation or a table."""
