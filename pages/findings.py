from clew.features.findings.page import show

show()
