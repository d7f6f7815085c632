from clew.features.flows.page import show

show()
