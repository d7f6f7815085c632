from clew.features.identity.page import show

show()
