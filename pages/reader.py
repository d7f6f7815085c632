from clew.features.reader.page import show

show()
