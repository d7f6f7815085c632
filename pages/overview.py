from clew.features.overview.page import show

show()
