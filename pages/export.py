from clew.features.export.page import show

show()
