from clew.features.places.page import show

show()
