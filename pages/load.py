from clew.features.load.page import show

show()
