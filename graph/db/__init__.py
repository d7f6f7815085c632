"""The connection to Neo4j, its schema and the write lock."""
