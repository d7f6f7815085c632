from clew.features.network.page import show

show()
