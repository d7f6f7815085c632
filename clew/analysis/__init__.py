"""Questions put to the graph: scopes, domains, relations, bundles and their evidence."""
