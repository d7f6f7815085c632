"""The data model, identity, the Neo4j server and all Cypher. Private: use `clew.Workspace`."""
