from clew.features.search.page import show

show()
