from clew.features.forage.page import show

show()
