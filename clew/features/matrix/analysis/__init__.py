"""The clustered matrix of one domain: which members go together, and in what order.

- `model`: `Counting` and `Matrix`.
- `builder`: `build_matrix(corpus, domain, counting)` and `matrix_domains(corpus)`.
- `strips`: `strip_choices(corpus, matrix)`, best first, and `strip_values(corpus, matrix, name)`.
- `cells`: `cell_sides(matrix, a, b)` for `find_evidence`, and `describe_cell(matrix, a, b)`.
- `outline`: `outline_of(matrix)`, `suggest_cut(outline)` and `between_clusters(matrix, nodes)`.
- `clusters`: `node_items(matrix, node)`, `node_names(matrix)`, `kept_names(corpus, matrix)` and
  `keep_cluster(corpus, ids, name)`.
"""
