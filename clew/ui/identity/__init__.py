"""The Who is who page, and the corrections that other pages offer."""
