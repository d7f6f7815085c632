"""What every feature starts from: corpus, scope, domains, relations, evidence and the cache."""
