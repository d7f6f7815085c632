from clew.features.matrix.page import show

show()
