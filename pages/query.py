from clew.features.query.page import show

show()
