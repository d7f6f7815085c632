"""Algorithms on arrays and sparse matrices, free of I/O, Streamlit and Neo4j."""
