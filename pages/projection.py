from clew.features.projection.page import show

show()
