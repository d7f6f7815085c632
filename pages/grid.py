from clew.features.grid.page import show

show()
