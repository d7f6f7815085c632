from clew.features.entity.page import show

show()
