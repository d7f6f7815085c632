from clew.features.chronology.page import show

show()
